"""The model file: its schema, its loading and the value that results."""
