"""The per-agent model that a user would write on OR-Tools CP-SAT, solved with two workers.

With team.csv it minimises the shortfall of that team. Otherwise it minimises the headcount, from a
pool of --agents. It knows whole weeks, and daytime shifts with fixed breaks on the demand's grid.
"""

import argparse
import csv
import json
import math
import time
from collections import defaultdict
from datetime import date, datetime, timedelta
from itertools import pairwise
from pathlib import Path

from ortools.sat.python import cp_model

total = cp_model.LinearExpr.sum


def rows(path):
    if not path.exists():
        return []
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def span(start, end):
    first, last = (60 * int(clock[:2]) + int(clock[3:]) for clock in (start, end))
    return range(first, last or 1440)


class Centre:
    def __init__(self, folder):
        self.demand = {
            datetime.fromisoformat(row["start"]): int(row["required"])
            for row in rows(folder / "demand.csv")
        }
        first, last = min(self.demand).date(), max(self.demand).date()
        self.dates = [first + timedelta(n) for n in range(((last - first).days // 7 + 1) * 7)]
        self.weeks = [self.dates[n : n + 7] for n in range(0, len(self.dates), 7)]
        self.shifts = {row["shift"]: row for row in rows(folder / "shifts.csv")}
        self.spans = {name: span(row["start"], row["end"]) for name, row in self.shifts.items()}
        self.minutes = {
            name: set(self.spans[name]).difference(
                *(span(*text.split("-")) for text in row.get("breaks", "").split(";") if text)
            )
            for name, row in self.shifts.items()
        }
        self.team = rows(folder / "team.csv")
        self.leave = defaultdict(set)
        for row in rows(folder / "leave.csv"):
            since, until = date.fromisoformat(row["from"]), date.fromisoformat(row["to"])
            self.leave[row["agent"]] |= {day for day in self.dates if since <= day <= until}


def add_agent(model, centre, member, employed, options):
    """The agent's binaries, by date and shift."""
    allowed = member["shifts"].split(";") if member.get("shifts") else list(centre.shifts)
    away = centre.leave[member["agent"]]
    on = {
        day: {} if day in away else {shift: model.new_bool_var("") for shift in allowed}
        for day in centre.dates
    }
    works = {day: model.new_bool_var("") for day in centre.dates}
    for day in centre.dates:
        model.add_exactly_one([~works[day], *on[day].values()])
        model.add(works[day] <= employed)
    for week in centre.weeks:
        days = max(0, int(member.get("max_days") or 5) - len(away.intersection(week[:5])))
        model.add(total([works[day] for day in week]) <= days * employed)  # S1
        model.add(works[week[5]] == works[week[6]])  # S3
        of_week = {shift: model.new_bool_var("") for shift in allowed}
        model.add_at_most_one(of_week.values())
        for day in week[:5]:  # S4
            for shift, chosen in on[day].items():
                model.add_implication(chosen, of_week[shift])
    for n in range(len(centre.weeks) - 3):  # S2
        model.add(total([works[week[5]] for week in centre.weeks[n : n + 4]]) <= 3 * employed)

    if run := options.max_consecutive:
        for n in range(len(centre.dates) - run):
            model.add_bool_or([~works[day] for day in centre.dates[n : n + run + 1]])
    for end in sorted({centre.spans[shift].stop for shift in allowed}):
        late = [s for s in allowed if centre.spans[s].stop >= end]
        early = [s for s in allowed if 1440 + centre.spans[s].start - end < options.min_rest]
        for today, tomorrow in pairwise(on.values()):
            if early and today and tomorrow:
                model.add_at_most_one([today[s] for s in late] + [tomorrow[s] for s in early])
    return on


def add_heads(model, centre, agents):
    """How many work each date and shift."""
    heads = {}
    for day in centre.dates:
        for shift in centre.shifts:
            heads[day, shift] = count = model.new_int_var(0, len(agents), "")
            model.add(count == total([on[day][shift] for on in agents if shift in on[day]]))
    return heads


def add_totals(model, centre, heads, headcount):
    """S1-S3 summed over the agents: implied, but CP-SAT's bound is weak without them."""
    working = {day: total([heads[day, shift] for shift in centre.shifts]) for day in centre.dates}
    for day in centre.dates:
        model.add(working[day] <= headcount)
    for week in centre.weeks:
        model.add(total([working[day] for day in week]) <= 5 * headcount)
        model.add(working[week[5]] == working[week[6]])
    for n in range(len(centre.weeks) - 3):
        model.add(total([working[week[5]] for week in centre.weeks[n : n + 4]]) <= 3 * headcount)


def add_cover(model, centre, heads):
    """The shortfalls, which only a team may have."""
    shortfalls = []
    for start, required in centre.demand.items():
        minute = 60 * start.hour + start.minute
        cover = [heads[start.date(), s] for s, work in centre.minutes.items() if minute in work]
        if centre.team:
            shortfalls.append(model.new_int_var(0, required, ""))
            cover.append(shortfalls[-1])
        model.add(total(cover) >= required)
    return shortfalls


def write_roster(path, centre, team, agents, solver):
    """Returns the number of agents who work."""
    working = set()
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, ["agent", "date", "shift", "start", "end", "breaks"])
        writer.writeheader()
        for member, on in zip(team, agents, strict=True):
            worked = {d: s for d in on for s, chosen in on[d].items() if solver.value(chosen)}
            if worked:
                working.add(member["agent"])
                for day in centre.dates:
                    shift = centre.shifts[worked[day]] if day in worked else {"shift": "OFF"}
                    writer.writerow({"agent": member["agent"], "date": day, **shift})
    return len(working)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("roster", type=Path)
    parser.add_argument("seconds", type=float)
    parser.add_argument("--agents", type=int)
    parser.add_argument("--weekend", help="taken to end the weeks that begin on the first date")
    parser.add_argument("--min-rest", type=lambda text: 60 * float(text.rstrip("h")), default=0)
    parser.add_argument("--max-consecutive", type=int)
    options = parser.parse_args()

    started = time.perf_counter()
    centre, model = Centre(options.folder), cp_model.CpModel()
    team = centre.team or [{"agent": f"A{n}"} for n in range(options.agents)]
    employed = [1 if centre.team else model.new_bool_var("") for _ in team]
    agents = [add_agent(model, centre, *pair, options) for pair in zip(team, employed, strict=True)]
    heads = add_heads(model, centre, agents)
    shortfalls = add_cover(model, centre, heads)
    if not centre.team:
        add_totals(model, centre, heads, total(employed))
        for earlier, later in pairwise(employed):  # The agents are alike: break the symmetry.
            model.add_implication(later, earlier)
    model.minimize(total(shortfalls if centre.team else employed))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    # The limit is on the search alone: the time to build the model in Python comes on top.
    solver.parameters.max_time_in_seconds = options.seconds
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        claim = {
            "method": "CP-SAT",
            "status": "optimal" if status == cp_model.OPTIMAL else "feasible",
            "headcount": write_roster(options.roster, centre, team, agents, solver),
            "lower_bound": math.ceil(solver.best_objective_bound - 1e-6),
            "seconds": time.perf_counter() - started,
        }
        print(json.dumps(claim))
    elif status != cp_model.UNKNOWN:
        raise SystemExit(f"CP-SAT ended with {solver.status_name(status)}")


if __name__ == "__main__":
    main()
