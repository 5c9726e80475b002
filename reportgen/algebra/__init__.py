"""Exact real algebra: expressions, sign conditions and their decision. Knows nothing of ODEs."""
