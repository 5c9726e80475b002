"""The real roots of many polynomials at once, as the eigenvalues of their companion matrices."""

import numpy as np

from reportgen.numerics.arrays import Array


def real_roots(coefficients: Array) -> Array:
    """Coefficients run up the last axis from the constant. The roots increase, and are padded with nan."""
    most = coefficients.shape[-1] - 1
    roots = np.full((*coefficients.shape[:-1], most), np.nan)
    degrees = np.max((coefficients != 0) * np.arange(most + 1), axis=-1)
    for degree in range(1, most + 1):
        with np.errstate(all="ignore"):
            monic = coefficients[..., :degree] / coefficients[..., degree, None]
        chosen = (degrees == degree) & np.isfinite(monic).all(axis=-1)
        companions = np.tile(np.eye(degree, k=-1), (chosen.sum(), 1, 1))
        companions[:, 0] = -monic[chosen][:, ::-1]
        found = np.linalg.eigvals(companions)
        # Rounding splits a double root by the square root of the precision.
        real = np.where(np.abs(found.imag) <= 1e-6 * np.abs(found), found.real, np.nan)
        roots[chosen, :degree] = np.sort(real, axis=1)
    return roots
