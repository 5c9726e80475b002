"""Proofs about all the points of a box at once, by interval arithmetic.

`enclosure` is the arithmetic, `patch` bounds expressions and decides formulas on one box, and `zeros` finds
where in a box some equations can hold. All of it must run within `enclosure.working_precision`.
"""
