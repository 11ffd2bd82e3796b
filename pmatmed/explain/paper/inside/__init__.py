"""The views inside Q, R and the radius bound, which the player shows in place of the map."""
