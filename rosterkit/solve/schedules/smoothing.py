"""A choice between two things, *smoothed* so that its value has a gradient."""

NEVER = -1e30
"""The worth of what is not allowed. Finite, so that two such can be compared."""


def smooth_max(first: float, second: float, softness: float) -> tuple[float, float]:
    """The value of the choice, and the share that takes the first way."""
    lead = first - second
    if lead <= -2 * softness:
        return second, 0.0
    if lead >= 2 * softness:
        return first, 1.0
    share = 0.5 + lead / (4 * softness)
    return second + 2 * softness * share * share, share
