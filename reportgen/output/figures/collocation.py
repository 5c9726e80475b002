"""Periodic orbits as solutions of u' = T f(u, p), u(0) = u(1), by collocation at Gauss points.

Unlike integration in time, this finds unstable orbits as easily as stable ones.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from reportgen.output.figures.evaluate import Array
from reportgen.output.figures.floquet import Periodic, cycle_of, transverse_eigenvalues
from reportgen.output.figures.system import System

DEGREE = 4
_MOST_ITERATIONS = 8
_TO_MONOMIALS = np.linalg.inv(np.vander(np.linspace(0, 1, DEGREE + 1), increasing=True))
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(DEGREE)
_MONOMIALS = np.vander((_ROOTS + 1) / 2, DEGREE + 1, increasing=True)
# From the values at the nodes of an interval to the values and the slopes at its Gauss points.
_VALUES = _MONOMIALS @ _TO_MONOMIALS
_SLOPES = (_MONOMIALS[:, :-1] * np.arange(1, DEGREE + 1)) @ _TO_MONOMIALS[1:]


def node_phases(mesh: Array) -> Array:
    """DEGREE evenly spaced nodes in each interval; its right end is the first node of the next."""
    return np.interp(np.arange((len(mesh) - 1) * DEGREE) / DEGREE, np.arange(len(mesh)), mesh)


@dataclass(frozen=True)
class Loop:
    """A closed piecewise polynomial with a period and a parameter value, or a change in those."""

    mesh: Array  # from 0 to 1
    nodes: Array  # the states at `node_phases(mesh)`
    log_period: float
    value: float

    def moved(self, change: "Loop", step: float) -> "Loop":
        nodes, log_period = self.nodes + step * change.nodes, self.log_period + step * change.log_period
        return Loop(self.mesh, nodes, log_period, self.value + step * change.value)

    def pieces(self) -> Array:
        """The nodes of each interval, both ends included."""
        inner = self.nodes.reshape(len(self.mesh) - 1, DEGREE, -1)
        return np.concatenate([inner, np.roll(inner[:, :1], -1, axis=0)], axis=1)

    def on(self, mesh: Array) -> "Loop":
        phases = node_phases(mesh)
        interval = np.searchsorted(self.mesh, phases, side="right") - 1
        local = (phases - self.mesh[interval]) / np.diff(self.mesh)[interval]
        basis = np.vander(local, DEGREE + 1, increasing=True) @ _TO_MONOMIALS
        return Loop(
            mesh, np.einsum("pk,pkn->pn", basis, self.pieces()[interval]), self.log_period, self.value
        )

    def path(self) -> Array:
        """Closed, and fine enough to draw."""
        basis = np.vander(np.arange(12) / 12, DEGREE + 1, increasing=True) @ _TO_MONOMIALS
        return np.vstack([(basis @ self.pieces()).reshape(-1, self.nodes.shape[1]), self.nodes[0]])

    def better_mesh(self, scale: Array) -> Array:
        """One that spreads the error evenly; that is of order h^(m+1) |u^(m+1)| for degree m."""
        widths = np.diff(self.mesh)
        highest = _TO_MONOMIALS[-1] @ self.pieces() / scale / widths[:, None] ** DEGREE
        jumps = np.abs(np.roll(highest, -1, axis=0) - highest).max(axis=1) / (widths + np.roll(widths, -1))
        density = (jumps + np.roll(jumps, 1)) ** (1 / (DEGREE + 1))
        total = np.append(0, np.cumsum((density + 0.1 * density @ widths + 1e-12) * widths))
        return np.interp(np.linspace(0, total[-1], len(self.mesh)), total, self.mesh)


def correct(
    system: System, guess: Loop, normal: Loop | None = None, tolerance: float = 1e-8, width: float = 1
) -> tuple[Loop, Periodic] | None:
    """Newton's method, in the hyperplane through the guess with that normal, or else at a fixed parameter.

    Changes in the parameter are measured against `width`.
    """
    normal = normal or Loop(guess.mesh, np.zeros_like(guess.nodes), 0, 1)
    # The phase is fixed by allowing no movement along the guess.
    tangents = (np.roll(guess.nodes, -1, axis=0) - np.roll(guess.nodes, 1, axis=0)) / system.scale**2
    constraints = Loop(guess.mesh, tangents, 0, 0), normal
    loop, previous = guess, 1.0
    for iteration in range(_MOST_ITERATIONS):
        try:
            local, log_determinant = _linearised(system, loop)
            change = _solve(local, constraints)
        except (np.linalg.LinAlgError, RuntimeError):  # singular
            return None
        size = np.max(
            [
                np.abs(change.nodes / system.scale).max(),
                abs(change.log_period) / 10,
                abs(change.value) / width,
            ]
        )
        if not size < 2 * previous or abs(change.log_period) > 2:
            return None
        loop, previous = loop.moved(change, 1), size
        # The multipliers come from the last linearisation, which must not be that at the guess.
        if size < tolerance and iteration > 0:
            transfers = local[:, -1, :, :-3] * system.scale / system.scale[:, None]
            velocities = system.rates(loop.nodes[::DEGREE], loop.value) / system.scale
            eigenvalues = transverse_eigenvalues(transfers, velocities)
            return loop, Periodic(
                loop.path(), cycle_of(np.exp(loop.log_period), log_determinant, eigenvalues)
            )
    return None


def _linearised(system: System, loop: Loop) -> tuple[Array, float]:
    """Each interval's later nodes, to first order, in its first node, log T, p and 1.

    Also the integral of the divergence over a period.
    """
    pieces = loop.pieces()
    intervals, _, n = pieces.shape
    durations = np.exp(loop.log_period) * np.diff(loop.mesh)[:, None, None]
    states = _VALUES @ pieces
    advance = durations * system.rates(states, loop.value)
    derivatives = durations[..., None] * system.derivatives(states, loop.value)
    jacobians = derivatives[..., :-1]
    blocks = np.kron(_SLOPES, np.eye(n)) - (jacobians[:, :, :, None] * _VALUES[:, None, :, None]).reshape(
        intervals, DEGREE * n, -1
    )
    forcing = np.stack([advance, derivatives[..., -1], advance - _SLOPES @ pieces], axis=-1)
    sides = np.concatenate([-blocks[..., :n], forcing.reshape(intervals, -1, 3)], axis=-1)
    local = np.linalg.solve(blocks[..., n:], sides).reshape(intervals, DEGREE, n, -1)
    return np.asarray(local, dtype=float), float(np.einsum("jiaa,i->", jacobians, _WEIGHTS) / 2)


def _solve(local: Array, constraints: tuple[Loop, Loop]) -> Loop:
    """The change that joins the intervals up and is orthogonal to the constraints."""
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
        terms = np.einsum("jka,jkab->jb", constraint.nodes.reshape(intervals, DEGREE, n), nodes)
        row[:size] = terms[:, :n].ravel()
        row[size:] = terms[:, n:].sum(axis=0) + np.array([constraint.log_period, constraint.value, 0])
    # A dense solver would start threads, which cost more than they save and change the rounding.
    solution = splu(csc_array(matrix[:, :-1])).solve(-matrix[:, -1])
    shared = np.broadcast_to([*solution[size:], 1], (intervals, 3))
    change = np.einsum("jkab,jb->jka", nodes, np.hstack([solution[:size].reshape(intervals, n), shared]))
    return Loop(constraints[0].mesh, change.reshape(-1, n), *solution[size:].tolist())
