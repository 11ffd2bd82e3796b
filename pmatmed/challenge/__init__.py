"""The challenge: instances on which a rounding does badly, found by hand or by search."""
