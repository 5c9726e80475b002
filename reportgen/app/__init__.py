"""What runs the rest: the commands, the Python API, the cache and the building of reports."""
