"""Files of other programs, rewritten as model files."""
