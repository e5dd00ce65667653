"""An integer programme held as arrays, so that building one costs next to nothing."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from rosterkit.model.arrays import Bools, Floats, Ints

ABSENT = -1
"""In place of a row or a variable that a programme does without."""


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `cost @ x`, with `lower <= x <= upper` and `row_lower <= A @ x <= row_upper`.

    A is given as its entries `rows`, `columns` and `values`, sorted by column.
    """

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    row_lower: Floats
    row_upper: Floats
    rows: Ints
    columns: Ints
    values: Floats

    def holds(self, x: Floats) -> bool:
        """Whether whole numbers are a solution."""
        sums = np.bincount(self.rows, self.values * x[self.columns], len(self.row_lower))
        return bool(
            ((self.row_lower <= sums) & (sums <= self.row_upper)).all()
            and ((self.lower <= x) & (x <= self.upper)).all()
        )

    def between(self, variable: int, lower: float, upper: float) -> "Program":
        """The same programme with other limits on a variable."""
        program = replace(self, lower=self.lower.copy(), upper=self.upper.copy())
        program.lower[variable], program.upper[variable] = lower, upper
        return program


class Builder:
    """Collects variables, rows and entries a block at a time. Scalars are broadcast."""

    def __init__(self) -> None:
        self._variables: list[Floats] = [np.empty((4, 0))]
        self._rows: list[Floats] = [np.empty((2, 0))]
        self._entries: list[Floats] = [np.empty((3, 0))]
        self._variable_count = self._row_count = 0

    def variables(
        self,
        count: int,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = True,
    ) -> Ints:
        self._variables.append(_block(count, cost, lower, upper, integer))
        self._variable_count += count
        return np.arange(self._variable_count - count, self._variable_count)

    def rows(self, count: int, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        self._rows.append(_block(count, lower, upper))
        self._row_count += count
        return np.arange(self._row_count - count, self._row_count)

    def add(self, rows: ArrayLike, variables: ArrayLike, values: ArrayLike = 1.0) -> None:
        """Entries for the same row and variable add up."""
        parts = np.broadcast_arrays(rows, variables, values)
        self._entries.append(_block(parts[0].size, *(part.ravel() for part in parts)))

    def build(self) -> Program:
        cost, lower, upper, integer = np.hstack(self._variables)
        row_lower, row_upper = np.hstack(self._rows)
        rows, columns, values = np.hstack(self._entries)
        height = max(self._row_count, 1)
        cells, cell = np.unique((columns * height + rows).astype(np.int64), return_inverse=True)
        values = np.bincount(cell, values, len(cells)).astype(np.float64)
        columns, rows = np.divmod(cells[values != 0], height)
        return Program(
            cost,
            lower,
            upper,
            integer > 0,
            row_lower,
            row_upper,
            rows,
            columns,
            values[values != 0],
        )


def _block(count: int, *parts: ArrayLike) -> Floats:
    block = np.empty((len(parts), count))
    for row, part in zip(block, parts, strict=True):
        row[:] = part
    return block
