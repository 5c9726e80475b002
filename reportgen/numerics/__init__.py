"""Numerical methods for a model at given values. Nothing here is a proof, and nothing draws.

A `flow.Flow` describes the equations, and an `ode.Ode` evaluates them. The other files each hold one
method. All but `evaluation` and `flow` load NumPy, which is slow, so import them where they are needed.
"""
