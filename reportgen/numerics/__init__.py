"""Numerical methods for a model at given values. Nothing here is a proof, and nothing draws.

A `flow.Flow` describes the equations, an `ode.Ode` evaluates them, and each other file holds one method.
All but `evaluation`, `flow` and `outcomes` load NumPy, which is slow: import them where they are needed.
"""
