"""The behaviour of planar polynomial fields at infinity, and the blow-up of degenerate points."""
