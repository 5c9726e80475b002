"""The files of other programs are rewritten as model files."""
