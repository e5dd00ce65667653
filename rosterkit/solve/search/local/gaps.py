"""The list of *gaps*: rows that are short, and spans, which are numbered on from the rows."""

from rosterkit.solve.parameters import CONTESTS
from rosterkit.solve.search.local.state import GAPS, Rows, Work, below


def is_short(rows: Rows, gap: int) -> bool:
    if gap < len(rows.need):
        return bool(rows.cover[gap] < rows.need[gap])
    return bool(rows.levels.lack[gap - len(rows.need)] > 0)


def note_gaps(work: Work, rows: Rows, first: int, stop: int) -> None:
    for gap in range(first, stop):
        if is_short(rows, gap) and not rows.is_gap[gap]:
            rows.is_gap[gap], rows.gaps[work.counters[GAPS]] = 1, gap
            work.counters[GAPS] += 1


def random_gap(work: Work, rows: Rows) -> int:
    """Or -1."""
    while work.counters[GAPS]:
        n = below(work, work.counters[GAPS])
        gap = rows.gaps[n]
        if is_short(rows, gap):
            return int(gap)
        work.counters[GAPS] -= 1
        rows.is_gap[gap], rows.gaps[n] = 0, rows.gaps[work.counters[GAPS]]
    return -1


def row_for(work: Work, rows: Rows, gap: int) -> int:
    """Itself, or for a span the one of a few rows where an agent would gain most."""
    levels, span, chosen = rows.levels, gap - len(rows.need), gap
    for draw in range(1 + below(work, CONTESTS) if span >= 0 else 0):
        first, stop = levels.first_interval[span], levels.first_interval[span + 1]
        interval = first + below(work, stop - first)
        first, stop = levels.rows[interval, 0], levels.rows[interval, 1]
        row = first + below(work, stop - first)
        if not draw or rows.dealing.next_worth[row] > rows.dealing.next_worth[chosen]:
            chosen = row
    return int(chosen)
