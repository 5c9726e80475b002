"""A reduction by scaling is written as text, as JSON, and as a model file."""
