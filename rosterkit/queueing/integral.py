"""The one integral behind the Erlang formulas: of exp(x(1 - e^-w) - sw) over a stretch of w.

It is an incomplete gamma function, but library versions underflow in the tails that overload and
long patience reach, and none gives the mean of w, which the speed of answer needs. The integrand
has one peak, so Gauss-Legendre quadrature around that peak is good to ten digits for any s >= 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from rosterkit.model.arrays import Floats

_NODES, _WEIGHTS = leggauss(32)
_DEPTH = 27.0
"""The integrand is ignored where it is below e^-_DEPTH of its peak."""


class Integral(NamedTuple):
    log: Floats
    """The logarithm of the integral."""
    mean: Floats
    """The mean of w, with the integrand as its weight."""


def exponent(x: Floats, s: Floats, w: Floats) -> Floats:
    """The logarithm of the integrand."""
    return -x * np.expm1(-w) - s * w


def integrate(x: Floats, s: Floats, start: Floats | float, end: Floats | float) -> Integral:
    """Integrate from `start` to `end`, either of which may be infinite."""
    peak = np.clip(np.log(x / s), start, end)
    y = np.maximum(x * np.exp(-peak), 1e-200)
    before, after = _reach(y, s)

    # With 1 + z = e^((peak - w)/4) the long tail of a small s becomes short and smooth.
    low = np.expm1(-np.minimum(after, end - peak) / 4)
    high = np.expm1(np.minimum(before, peak - start) / 4)
    half = (high - low) / 2
    z = np.multiply.outer(_NODES + 1, half)
    z += low
    logs = np.log1p(z)
    z *= z + 2
    z *= z + 2  # now (1 + z)^4 - 1, without cancellation
    z *= -y
    z += (4 * s - 1) * logs
    heights = np.exp(z, out=z)

    area = np.einsum("n,nr->r", _WEIGHTS, heights)
    mean = peak - 4 * np.einsum("n,nr,nr->r", _WEIGHTS, heights, logs) / area
    with np.errstate(divide="ignore"):  # an empty stretch has the logarithm -inf
        return Integral(exponent(x, s, peak) + np.log(4 * half * area), mean)


def _reach(y: Floats, s: Floats) -> tuple[Floats, Floats]:
    """Distances before and after the peak that are enough for the integrand to fall by _DEPTH.

    They come from e^d - 1 - d >= d^2/2, tightened by one fixed-point step, and from
    e^-d - 1 + d >= d^2/(2 + d).
    """
    rise = np.maximum(y - s, 0)
    before = 2 * _DEPTH / (rise + np.sqrt(rise * rise + 2 * _DEPTH * y))
    before = np.minimum(before, np.log1p((_DEPTH + np.minimum(s, y) * before) / y))
    slope = 2 * np.maximum(s - y, 0) - _DEPTH
    return before, 4 * _DEPTH / (slope + np.sqrt(slope * slope + 8 * _DEPTH * s))
