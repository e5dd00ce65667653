"""Whether one dealing can meet several targets at once, as a small integer programme."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from rosterkit.audit.spans import Span
from rosterkit.audit.staffing import Staffing
from rosterkit.model.arrays import Bools, Floats, Ints

MOST_NODES = 50
LEEWAY = 1e-5
"""Targets are out of reach only if they are missed by more, so that rounding proves nothing."""
PER_CENT = 100.0


class Options(NamedTuple):
    """Rows by choices, in rising order: the agents that a queue may have, and its level then."""

    agents: Ints
    levels: Floats


class Progress(NamedTuple):
    """The least and the most of a queue's work that may be done before each row, and in all."""

    open: Bools
    least: Floats
    most: Floats


class Programme:
    """Each row picks one of its options, so levels may have any shape."""

    def __init__(
        self,
        staffing: Staffing,
        rows: range,
        spans: Sequence[Span],
        options: Mapping[int, Options],
        floors: Ints,
        progress: Mapping[int, Progress],
    ):
        self._columns: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[Floats] = []
        self._picks: list[tuple[Span, Ints, Ints, Ints]] = []
        self._margin = self._add(self._columns, 1, -LEEWAY * PER_CENT, PER_CENT)

        ours = staffing.judged & (staffing.row >= rows.start) & (staffing.row < rows.stop)
        heads, row = staffing.heads[ours], staffing.row[ours]
        stretch, group = np.nonzero(heads)
        pair, queue = np.nonzero(staffing.skills[group])
        dealt = self._add(self._columns, len(pair), 0, np.inf)
        self._put(self._add(self._rows, len(group), 0, heads[stretch, group])[pair], dealt, 1)
        shape = floors[ours].shape
        on = self._add(self._columns, floors[ours].size, floors[ours].ravel(), np.inf)
        sums = self._add(self._rows, len(on), 0, np.inf)
        self._put(sums.reshape(shape)[stretch[pair], queue], dealt, 1)
        self._put(sums, on, -1)
        on = on.reshape(shape)

        for span in spans:
            within = np.isin(row, span.rows)
            self._add_span(span, options[span.queue], row[within], on[within, span.queue])
        for number, (is_open, least, most) in progress.items():
            edges = slice(rows.start, rows.stop + 1)
            done = self._add(self._columns, len(rows) + 1, least[edges], most[edges])
            steps = self._add(self._rows, len(rows), 0, np.inf)
            self._put(steps, done[:-1], 1)
            self._put(steps, done[1:], -1)
            self._put(steps[row - rows.start], on[:, number], staffing.minutes[ours] * is_open[row])

    def _add_span(self, span: Span, options: Options, row: Ints, on: Ints) -> None:
        """`on` are the columns of its queue's stretches, and `row` their rows."""
        agents, levels = options.agents[span.rows], options.levels[span.rows]
        place, choice = np.nonzero(np.diff(levels, prepend=-1) > 0)
        picks = self._add(self._columns, len(place), 0, 1)
        self._picks.append((span, picks, span.rows[place], agents[place, choice]))
        self._put(self._add(self._rows, len(agents), 1, 1)[place], picks, 1)
        fewest = self._add(self._columns, len(agents), 0, np.inf)
        picked = self._add(self._rows, len(agents), 0, 0)
        self._put(picked[place], picks, agents[place, choice])
        self._put(picked, fewest, -1)
        kept = self._add(self._rows, len(on), 0, np.inf)
        self._put(kept, on, 1)
        self._put(kept, fewest[np.searchsorted(span.rows, row)], -1)
        target = self._add(self._rows, 1, span.target * PER_CENT, np.inf)
        self._put(target, picks, span.weights[place] * levels[place, choice] * PER_CENT)
        self._put(target, self._margin, -1)

    @staticmethod
    def _add(bounds: list[Floats], count: int, least: Any, most: Any) -> Ints:
        first = sum(map(len, bounds))
        bounds.append(np.column_stack([np.full(count, least), np.full(count, most)]).astype(float))
        return np.arange(first, first + count)

    def _put(self, rows: Ints, columns: Ints, values: Any) -> None:
        self._entries.append(np.array(np.broadcast_arrays(rows, columns, values), dtype=float))

    @property
    def size(self) -> int:
        return sum(map(len, self._columns))

    def solve(self, wanted: Ints, refute_only: bool) -> bool | None:
        """True once it has put a solution in `wanted`, False if there is none, else None."""
        import highspy
        from scipy.sparse import csc_array

        columns, rows = np.concatenate(self._columns), np.concatenate(self._rows)
        row, column, value = np.hstack(self._entries)
        matrix = csc_array((value, (row.astype(int), column.astype(int))), (len(rows), self.size))
        model: Any = highspy.HighsLp()
        model.num_row_, model.num_col_ = matrix.shape
        model.col_cost_ = -1.0 * (np.arange(self.size) == self._margin)
        model.col_lower_, model.col_upper_ = columns.T
        model.row_lower_, model.row_upper_ = rows.T
        model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
        model.a_matrix_.value_ = matrix.data
        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, setting in (
            ("output_flag", False),
            ("mip_max_nodes", MOST_NODES),
            ("objective_target", 0.0),
            ("mip_allow_restart", False),
        ):
            highs.setOptionValue(option, setting)
        highs.passModel(model)

        # The relaxation refutes most of what can be refuted, in a fraction of the time.
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kInfeasible:
            if refute_only:
                return None
            whole = np.concatenate([picks for _, picks, _, _ in self._picks])
            highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), dtype=np.uint8))
            highs.clearSolver()
            highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return False
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        taken = np.array(highs.getSolution().col_value) > 0.5
        for span, picks, at, agents in self._picks:
            wanted[at[taken[picks]], span.queue] = agents[taken[picks]]
        return True
