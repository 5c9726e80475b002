"""The Python API. Its public names are those that `reportgen` itself exports."""
