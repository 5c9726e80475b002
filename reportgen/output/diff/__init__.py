"""Two derivations are compared by what their formulas mean, and not by how they are written.

`stored` reads each `Side` by the `schema`, and `compare` runs the comparison of each part. Those parts put
their questions to a `Comparer`, which notes the changes that `output` prints.
"""
