"""The commands. Heavy modules load inside them, so that help and errors come at once."""
