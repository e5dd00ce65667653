"""Gaussian-process regression over days, which learns how much each effect matters.

An effect is a kernel: how alike it is on any two days. Its variance starts at a prior and is then
estimated from the data, so an effect that a centre does not have fades away. The noise has heavy
tails, so a freak day counts for little.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from rosterkit.model.arrays import Floats, Ints

ROUNDS = 5
TAIL = 4
"""The degrees of freedom of the noise, which follows Student's t."""


@dataclass(frozen=True, eq=False)
class Effect:
    kernel: Floats
    """Days by days."""
    spread: float
    """The prior on its standard deviation, in units of the scatter from day to day."""


def alike(labels: NDArray[Any]) -> Floats:
    """The kernel of an effect that each label has to itself."""
    return np.asarray(labels[:, None] == labels, dtype=np.float64)


def sharing(features: NDArray[Any]) -> Floats:
    """The kernel of a linear effect of each column."""
    columns = features.reshape(len(features), -1).astype(np.float64)
    return columns @ columns.T


def fading(distances: NDArray[Any], reach: float) -> Floats:
    """The correlations of an effect that wanders, and forgets over `reach` days."""
    return np.asarray(np.exp(-distances / reach), dtype=np.float64)


class Regression:
    """The fit of `values`, which has a row for each of the days `seen`.

    Its columns are series that share their variances. `counting` is each row's variance from the
    chance arrival of calls, and `scatter` a first guess at how far one day lies from the next.
    """

    def __init__(
        self,
        effects: Mapping[str, Effect],
        seen: Ints,
        values: Floats,
        counting: Floats,
        scatter: float,
    ) -> None:
        self._effects, self._seen, self._values, self._counting = effects, seen, values, counting
        # The last variance is that of the noise.
        self._prior = (scatter * np.array([*(e.spread for e in effects.values()), 0.7])) ** 2
        self._variances = self._prior
        self._trust = np.ones(len(seen))
        kernels = np.array([effect.kernel[seen][:, seen].ravel() for effect in effects.values()])
        self._solve(kernels)
        for _ in range(ROUNDS):
            self._learn(kernels)
            self._solve(kernels)

    @property
    def noise(self) -> float:
        return float(self._variances[-1])

    @property
    def surprises(self) -> Floats:
        """For each day seen, the squared error in standard deviations had it been left out."""
        diagonal = np.diag(self._precision)
        errors = ((self._weights / diagonal[:, None]) ** 2).mean(axis=1)
        distrust = (self.noise + self._counting) * (1 / self._trust - 1)
        surprises: Floats = errors / (1 / diagonal - distrust)
        return surprises

    def parts(self) -> dict[str, Floats]:
        """What each effect adds to each day, seen or not."""
        return {
            name: variance * (effect.kernel[:, self._seen] @ self._weights)
            for (name, effect), variance in zip(
                self._effects.items(), self._variances, strict=False
            )
        }

    def variance(self, days: Ints) -> Floats:
        """Of a new value on each of these days, apart from counting."""
        kernel = np.zeros((len(days), len(next(iter(self._effects.values())).kernel)))
        for effect, variance in zip(self._effects.values(), self._variances, strict=False):
            kernel += variance * effect.kernel[days]
        across = kernel[:, self._seen]
        explained = ((across @ self._precision) * across).sum(axis=1)
        unexplained: Floats = np.maximum(kernel[np.arange(len(days)), days] - explained, 0)
        return unexplained + self.noise

    def shifts(self) -> tuple[Floats, Floats]:
        """The size and the t statistic of a lasting shift in the first series, from each day."""
        pull = self._weights[::-1, 0].cumsum()[::-1]
        information = np.diag(self._precision[::-1, ::-1].cumsum(axis=0).cumsum(axis=1))[::-1]
        return pull / information, np.abs(pull) / np.sqrt(information)

    def strength(self, name: str, day: int) -> float:
        """One effect on one day in the first series, in its own standard errors."""
        variance, kernel = (
            self._variances[list(self._effects).index(name)],
            self._effects[name].kernel,
        )
        across = variance * kernel[day, self._seen]
        doubt = variance * kernel[day, day] - across @ self._precision @ across
        return float(abs(across @ self._weights[:, 0]) / np.sqrt(max(doubt, 1e-300)))

    def _solve(self, kernels: Floats) -> None:
        days = len(self._seen)
        covariance = (self._variances[:-1] @ kernels).reshape(days, days)
        covariance[np.diag_indices(days)] += (self.noise + self._counting) / self._trust
        factor, _ = lapack.dpotrf(covariance.T, lower=True, overwrite_a=True)
        lower, _ = lapack.dpotri(factor, lower=True, overwrite_c=True)
        self._precision: Floats = np.ascontiguousarray(lower + np.tril(lower, -1).T)
        self._weights: Floats = self._precision @ self._values

    def _learn(self, kernels: Floats) -> None:
        """Each variance becomes its effect's sum of squares over its degrees of freedom."""

        def traces(matrix: Floats) -> Floats:
            return np.append(kernels @ matrix.ravel(), np.diag(matrix) @ (1 / self._trust))

        squares = self._variances**2 * traces(self._weights @ self._weights.T)
        freedom = self._variances * traces(self._precision) * self._values.shape[1]
        self._trust = np.minimum(1, (TAIL + 1) / (TAIL + self.surprises))
        # The prior weighs as much as one degree of freedom.
        self._variances = (squares + self._prior) / (freedom + 1)
