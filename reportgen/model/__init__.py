"""A model file is read, checked against its schema, and becomes a `Model`."""
