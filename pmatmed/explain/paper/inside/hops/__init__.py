"""The view of each client's hops in the proof of the radius bound."""
