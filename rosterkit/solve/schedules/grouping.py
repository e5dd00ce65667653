"""Finding equal rows quickly. `np.unique(axis=0)` does the same, many times slower."""

from collections.abc import Iterable

import numpy as np

from rosterkit.model.arrays import Ints


def group_by(columns: Iterable[Ints]) -> tuple[Ints, Ints]:
    """For a few long columns: one row of each group of equal rows, and the group of each row."""
    key: Ints | None = None
    size = 1
    for column in columns:
        if key is None:
            key = np.zeros(len(column), dtype=np.int64)
        low, high = (int(column.min()), int(column.max())) if len(column) else (0, 0)
        if low == high:
            continue
        if size * (high - low + 1) >= 1 << 62:
            key, size = np.unique(key, return_inverse=True)[1], len(key)
        key = key * (high - low + 1) + (column - low)
        size *= high - low + 1
    assert key is not None
    _, first, group = np.unique(key, return_index=True, return_inverse=True)
    return first, group


def group_rows(matrix: np.ndarray) -> tuple[Ints, Ints]:
    """The same for a wide matrix. Groups are numbered in the order that they first appear."""
    seen: dict[bytes, int] = {}
    rows = np.ascontiguousarray(matrix)
    group = np.array([seen.setdefault(row.tobytes(), len(seen)) for row in rows], dtype=np.int64)
    return np.unique(group, return_index=True)[1], group
