"""Minimises a smooth convex function in a box, by projected L-BFGS.

scipy has this, but importing `scipy.optimize` takes longer than most searches.
"""

from collections import deque
from collections.abc import Callable

import numpy as np

from rosterkit.model.arrays import Floats
from rosterkit.solve.parameters import CURVATURE_PAIRS

_ENOUGH_DECREASE = 1e-4
_BACKTRACK = 0.3
_STRETCH = 3.0


def minimise(
    function: Callable[[Floats], tuple[float, Floats]],
    x: Floats,
    lower: Floats,
    upper: Floats,
    scale: Floats,
    evaluations: int,
    tolerance: float,
) -> Floats:
    """`function` gives a value and a gradient, and `scale` a first step."""
    value, gradient = function(x)
    pairs: deque[tuple[Floats, Floats, float]] = deque(maxlen=CURVATURE_PAIRS)
    size = 1.0
    while evaluations > 0:
        free = np.where(gradient < 0, x < upper, x > lower)
        direction = -gradient * free
        if np.abs(direction).max(initial=0) <= tolerance:
            break
        weights = []
        for moved, turned, curvature in reversed(pairs):
            weights.append(moved @ direction / curvature)
            direction -= weights[-1] * turned
        direction *= size * scale * free
        for (moved, turned, curvature), weight in zip(pairs, reversed(weights), strict=True):
            direction += (weight - turned @ direction / curvature) * moved
        direction *= free

        for evaluations in reversed(range(evaluations)):  # noqa: B007, B020
            trial = np.clip(x + direction, lower, upper)
            trial_value, trial_gradient = function(trial)
            if trial_value <= value + _ENOUGH_DECREASE * (gradient @ (trial - x)):
                break
            direction *= _BACKTRACK
        else:
            break
        moved = trial - x
        turned = (trial_gradient - gradient) * (moved != 0)
        if (curvature := float(moved @ turned)) > 1e-12 * float(moved @ moved):
            pairs.append((moved, turned, curvature))
            size = curvature / float(turned @ (turned * scale))
        else:
            size *= _STRETCH
        x, value, gradient = trial, trial_value, trial_gradient
    return x
