"""From a run and its steps to a scene, the JSON value that the player shows."""
