"""Periodic orbits as solutions of u' = T f(u, p), u(0) = u(1), by collocation at Gauss points.

Unlike integration in time, this finds unstable orbits as easily as stable ones. It is the method of
Doedel's AUTO: the inner nodes of each interval are eliminated first, and the mesh follows the error.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from reportgen.numerics.arrays import Array
from reportgen.numerics.floquet import PeriodicOrbit, cycle_of, transverse_eigenvalues
from reportgen.numerics.newton import newton
from reportgen.numerics.ode import Ode

DEGREE = 4
_STEPS = 8
_TO_MONOMIALS = np.linalg.inv(np.vander(np.linspace(0, 1, DEGREE + 1), increasing=True))
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(DEGREE)
_MONOMIALS = np.vander((_ROOTS + 1) / 2, DEGREE + 1, increasing=True)
# From the values at the nodes of an interval to the values and the slopes at its Gauss points.
_VALUES = _MONOMIALS @ _TO_MONOMIALS
_SLOPES = (_MONOMIALS[:, :-1] * np.arange(1, DEGREE + 1)) @ _TO_MONOMIALS[1:]


def node_phases(mesh: Array) -> Array:
    """Each interval has DEGREE evenly spaced nodes, and its right end is the first node of the next."""
    return np.interp(np.arange((len(mesh) - 1) * DEGREE) / DEGREE, np.arange(len(mesh)), mesh)


@dataclass(frozen=True)
class Loop:
    """A loop is a closed piecewise polynomial with a period and a parameter value, or a change in those.

    The `mesh` runs from 0 to 1. The `vector` has the states at its nodes, then log T, then the value.
    """

    mesh: Array
    vector: Array

    @staticmethod
    def of(mesh: Array, nodes: Array, log_period: float, value: float) -> Loop:
        return Loop(mesh, np.append(nodes, [log_period, value]))

    @property
    def nodes(self) -> Array:
        return self.vector[:-2].reshape((len(self.mesh) - 1) * DEGREE, -1)

    @property
    def log_period(self) -> float:
        return float(self.vector[-2])

    @property
    def value(self) -> float:
        return float(self.vector[-1])

    def pieces(self) -> Array:
        """Return the nodes of each interval, both ends included."""
        inner = self.nodes.reshape(len(self.mesh) - 1, DEGREE, -1)
        return np.concatenate([inner, np.roll(inner[:, :1], -1, axis=0)], axis=1)

    def on(self, mesh: Array) -> Loop:
        phases = node_phases(mesh)
        interval = np.searchsorted(self.mesh, phases, side="right") - 1
        local = (phases - self.mesh[interval]) / np.diff(self.mesh)[interval]
        basis = np.vander(local, DEGREE + 1, increasing=True) @ _TO_MONOMIALS
        return Loop.of(mesh, np.einsum("pk,pkn->pn", basis, self.pieces()[interval]), *self.vector[-2:])

    def path(self) -> Array:
        """Return the closed curve, finely enough to draw it."""
        basis = np.vander(np.arange(12) / 12, DEGREE + 1, increasing=True) @ _TO_MONOMIALS
        return np.vstack([(basis @ self.pieces()).reshape(-1, self.nodes.shape[1]), self.nodes[0]])

    def better_mesh(self, scale: Array) -> Array:
        """Spread the error evenly, which is of order h^(m+1) |u^(m+1)| for degree m."""
        widths = np.diff(self.mesh)
        highest = _TO_MONOMIALS[-1] @ self.pieces() / scale / widths[:, None] ** DEGREE
        jumps = np.abs(np.roll(highest, -1, axis=0) - highest).max(axis=1) / (widths + np.roll(widths, -1))
        density = (jumps + np.roll(jumps, 1)) ** (1 / (DEGREE + 1))
        total = np.append(0, np.cumsum((density + 0.1 * density @ widths + 1e-12) * widths))
        return np.interp(np.linspace(0, total[-1], len(self.mesh)), total, self.mesh)


def collocate(
    ode: Ode, guess: Loop, normal: Array | None = None, tolerance: float = 1e-8, width: float = 1
) -> tuple[Loop, PeriodicOrbit] | None:
    """Find the cycle in the hyperplane through the guess with that normal, or else at a fixed parameter.

    Changes in the parameter are measured against `width`.
    """
    # The phase is fixed by allowing no movement along the guess.
    tangents = (np.roll(guess.nodes, -1, axis=0) - np.roll(guess.nodes, 1, axis=0)) / ode.scale**2
    constraints = np.append(tangents, [0, 0]), np.append(0 * tangents, [0, 1]) if normal is None else normal
    units, linearisations = np.append(np.tile(ode.scale, len(tangents)), [10, width]), []

    def step(vectors: Array) -> Array:
        linearisations.append(_linearised(ode, Loop(guess.mesh, vectors[0])))
        change = _solve(linearisations[-1][0], constraints)
        return change[None] if abs(change[-2]) <= 2 else vectors * np.nan

    try:
        (vector,), (error,) = newton(step, guess.vector[None], lambda _: units, tolerance, _STEPS, growth=2)
        if error > tolerance:
            return None
        loop = Loop(guess.mesh, vector)
        # The multipliers come from the last linearisation, which must not be that at the guess.
        local, log_determinant = linearisations[-1] if len(linearisations) > 1 else _linearised(ode, loop)
    except (np.linalg.LinAlgError, RuntimeError):  # A matrix is singular.
        return None
    transfers = local[:, -1, :, :-3] * ode.scale / ode.scale[:, None]
    eigenvalues = transverse_eigenvalues(transfers, ode.rates(loop.nodes[::DEGREE], loop.value) / ode.scale)
    return loop, PeriodicOrbit(loop.path(), cycle_of(np.exp(loop.log_period), log_determinant, eigenvalues))


def _linearised(ode: Ode, loop: Loop) -> tuple[Array, float]:
    """Express each interval's later nodes, to first order, in its first node, log T, p and 1.

    The second result is the integral of the divergence over a period.
    """
    pieces = loop.pieces()
    intervals, _, n = pieces.shape
    durations = np.exp(loop.log_period) * np.diff(loop.mesh)[:, None, None]
    states = _VALUES @ pieces
    advance = durations * ode.rates(states, loop.value)
    derivatives = durations[..., None] * ode.derivatives(states, loop.value)
    jacobians = derivatives[..., :-1]
    blocks = np.kron(_SLOPES, np.eye(n)) - (jacobians[:, :, :, None] * _VALUES[:, None, :, None]).reshape(
        intervals, DEGREE * n, -1
    )
    forcing = np.stack([advance, derivatives[..., -1], advance - _SLOPES @ pieces], axis=-1)
    sides = np.concatenate([-blocks[..., :n], forcing.reshape(intervals, -1, 3)], axis=-1)
    local = np.linalg.solve(blocks[..., n:], sides).reshape(intervals, DEGREE, n, -1)
    return np.asarray(local, dtype=float), float(np.einsum("jiaa,i->", jacobians, _WEIGHTS) / 2)


def _solve(local: Array, constraints: tuple[Array, Array]) -> Array:
    """Find the change that joins the intervals up and is orthogonal to the constraints."""
    intervals, _, n, _ = local.shape
    first = np.broadcast_to(np.eye(n, n + 3), (intervals, 1, n, n + 3))
    nodes = np.concatenate([first, local[:, :-1]], axis=1)
    size = intervals * n
    rows = np.arange(size).reshape(intervals, n)
    matrix = np.zeros((size + 2, size + 3))
    matrix[rows[:, :, None], rows[:, None, :]] = local[:, -1, :, :n]
    matrix[rows, (rows + n) % size] = -1
    matrix[:size, size:] = local[:, -1, :, n:].reshape(size, 3)
    for row, constraint in zip(matrix[size:], constraints, strict=True):
        terms = np.einsum("jka,jkab->jb", constraint[:-2].reshape(intervals, DEGREE, n), nodes)
        row[:size] = terms[:, :n].ravel()
        row[size:] = terms[:, n:].sum(axis=0) + np.append(constraint[-2:], 0)
    # A dense solver would start threads, which cost more than they save and change the rounding.
    solution = splu(csc_array(matrix[:, :-1])).solve(-matrix[:, -1])
    shared = np.broadcast_to([*solution[size:], 1], (intervals, 3))
    change = np.einsum("jkab,jb->jka", nodes, np.hstack([solution[:size].reshape(intervals, n), shared]))
    return np.append(change, solution[size:])
