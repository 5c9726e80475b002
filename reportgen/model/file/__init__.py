"""The TOML of a model file is mended, read into the tables of its schema, and written."""
