"""The view of a walk to a corner of Q or R, which shows why corners are half-integral or whole."""
