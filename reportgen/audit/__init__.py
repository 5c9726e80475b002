"""The audit checks the steps of a manuscript against its own definitions, and a model if there is one."""
