"""Each table of a model file is checked here, and becomes its part of the `Model`."""
