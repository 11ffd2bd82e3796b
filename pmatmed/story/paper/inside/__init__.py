"""The words of the views inside Q, R and the radius bound."""
