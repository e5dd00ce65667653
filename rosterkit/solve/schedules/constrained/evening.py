"""Agents who were dealt their schedules keep their totals only on average.

Two of a kind who exchange some days leave the cover as it is, and can bring each other within them.
"""

from rosterkit.native.kernels import Float1, Int1, Int2, Int3, RareKernel
from rosterkit.solve.problem.totals import MINUTES, Totals, spend
from rosterkit.solve.schedules.graph import DEAD, Graph, follow


def _excess(
    graph: Graph, totals: Totals, person: int, state: int, line: Int1, spent: Int1
) -> float:
    """The sum of its squares, with hours counted in shifts. Negative if it is no path."""
    for total in range(len(spent)):
        spent[total] = 0
    for day in range(len(line)):
        spend(graph, totals, state, day, line[day], spent)
        state = follow(graph, state, day, line[day])
        if state == DEAD:
            return -1.0
    excess = (max(totals.least[person] - spent[MINUTES], 0) / max(totals.longest, 1)) ** 2
    for total in range(len(spent)):
        over = max(spent[total] - totals.most[person, total], 0)
        excess += (over / (max(totals.longest, 1) if total == MINUTES else 1)) ** 2
    return float(excess)


def _exchange(choice: Int2, placed: Int3, one: int, other: int, first: int, stop: int) -> None:
    for day in range(first, stop):
        choice[one, day], choice[other, day] = choice[other, day], choice[one, day]
        for n in range(placed.shape[2]):
            at = placed[one, day, n]
            placed[one, day, n], placed[other, day, n] = placed[other, day, n], at


@RareKernel
def even_out(
    graph: Graph,
    totals: Totals,
    entry: Int1,
    spent: Int1,
    who: Int1,
    choice: Int2,
    placed: Int3,
    excess: Float1,
    trials: Int2,
) -> None:
    """Each trial is an agent, another, and the first day and the last. `excess` is by agent."""
    for agent in range(len(who)):
        person = who[agent]
        excess[agent] = _excess(graph, totals, person, entry[person], choice[agent], spent)
    for n in range(len(trials)):
        one, other, first, stop = trials[n, 0], trials[n, 1], trials[n, 2], trials[n, 3] + 1
        if excess[one] > 0 and one != other:
            _exchange(choice, placed, one, other, first, stop)
            its = _excess(graph, totals, who[one], entry[who[one]], choice[one], spent)
            theirs = _excess(graph, totals, who[one], entry[who[other]], choice[other], spent)
            if min(its, theirs) >= 0 and its + theirs <= excess[one] + excess[other] + 1e-9:
                excess[one], excess[other] = its, theirs
            else:
                _exchange(choice, placed, one, other, first, stop)
