"""This studies planar polynomial fields at infinity, and blows up degenerate points."""
