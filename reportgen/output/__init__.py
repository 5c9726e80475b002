"""Results are written here for readers and for programs.

The loose files write those of one model as JSON, as lines for a terminal and as JUnit XML.
"""
