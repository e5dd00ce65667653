"""What each person may do on each day, and what they would rather not."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from rosterkit.model.arrays import Bools
from rosterkit.model.clock import DAY
from rosterkit.model.period import Period
from rosterkit.model.plan import Plan
from rosterkit.model.shifts import shifts_by_name
from rosterkit.model.team import Request
from rosterkit.native.kernels import Float2, Int2
from rosterkit.solve.problem.history import on_leave
from rosterkit.solve.problem.problem import Problem


class Requests(NamedTuple):
    """The three tables are by [row, choice], so that their last columns are LEAVE and OFF."""

    row: Int2
    """[person, day]."""
    allowed: Int2
    weight: Float2
    """Of the requests that the choice refuses, which `refused` counts."""
    refused: Int2


def compile_requests(plan: Plan, problem: Problem, names: Sequence[str], shifts: Bools) -> Requests:
    """`shifts` is by [person, shift]: those that they may work at all."""
    of_agent: dict[str, list[Request]] = {}
    for request in plan.requests:
        of_agent.setdefault(request.agent, []).append(request)
    days, counted = len(problem.days), problem.counted
    away = on_leave(plan, names, counted)
    closed = np.array([problem.rules.is_closed(day) for day in counted.dates])
    refusing = _Refusing(problem)

    rows: dict[bytes, int] = {}
    row = np.zeros((len(names), days), dtype=np.int32)
    for person, name in enumerate(names):
        terms = np.zeros((days if name in of_agent else 1, 3, len(problem.shifts) + 2))
        terms[:, 0] = np.append(shifts[person], [1, 1])
        for request in of_agent.get(name, ()):
            for day in _days_of(request, counted, away[person] | closed):
                for offset, choices in refusing(request):
                    if (
                        0
                        <= (n := day + offset + len(problem.period) - len(counted))
                        < len(problem.period)
                    ):
                        if request.weight is None:
                            terms[n, 0, choices] = 0
                        else:
                            terms[n, 1:] += np.outer([request.weight, 1], choices)
        row[person] = [rows.setdefault(day.tobytes(), len(rows)) for day in terms]
    tables = np.frombuffer(b"".join(rows)).reshape(len(rows), 3, -1).transpose(1, 0, 2)
    allowed, weight, refused = (np.array(table, order="C") for table in tables)
    return Requests(row, allowed.astype(np.int32), weight, refused.astype(np.int32))


def _days_of(request: Request, period: Period, lost: Bools) -> Iterator[int]:
    """A request for every week lapses on the dates that are lost to leave or are closed."""
    if isinstance(request.day, int):
        first = (request.day - period.first.weekday()) % 7
        yield from (day for day in range(first, len(period), 7) if not lost[day])
    elif request.day in period:
        yield (request.day - period.first) // timedelta(1)


class _Refusing:
    def __init__(self, problem: Problem) -> None:
        self._named = shifts_by_name(problem.shifts)
        self._start, self._end = np.transpose([(s.start, s.end) for s in problem.shifts])

    def __call__(self, request: Request) -> list[tuple[int, Bools]]:
        """Days from the request's own, each with the choices that refuse it."""
        start, end, off = self._start, self._end, request.want == "off"
        if request.hours is None:
            meant = np.full(len(start), not request.shift)
            meant[self._named.get(request.shift, [])] = True
            by_day = {0: meant}
        elif off:
            first, last = request.hours
            by_day = {n: (start + n * DAY < last) & (first < end + n * DAY) for n in (-1, 0, 1)}
        else:
            first, last = request.hours
            spans = [(start <= first + n) & (last + n <= end) for n in (0, DAY)]
            by_day = {0: spans[0] | spans[1]}
        return [(day, np.append(meant, [False, False]) == off) for day, meant in by_day.items()]
