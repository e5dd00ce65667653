"""Curtois and Qu's problem on OR-Tools CP-SAT, solved with two workers.

It reads the tables that `assign` is given, and has a binary for each person, date and shift that
they may work. Shifts that may not follow each other are grouped in cliques, and short runs are
barred by clauses. The dates start on a Monday.
"""

import argparse
import csv
import json
import math
import tomllib
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

from ortools.sat.python import cp_model

total, weighted = cp_model.LinearExpr.sum, cp_model.LinearExpr.weighted_sum


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def minutes(clock):
    hours, _, rest = clock.partition(":")
    return 60 * int(hours) + int(rest)


class Ward:
    def __init__(self, folder):
        self.demand, self.team = rows(folder / "demand.csv"), rows(folder / "team.csv")
        self.dates = sorted({row["date"] for row in self.demand})
        self.lengths = {
            row["shift"]: (minutes(row["end"]) - minutes(row["start"])) % 1440
            for row in rows(folder / "shifts.csv")
        }
        requests = rows(folder / "requests.csv")
        self.away = {(row["agent"], row["date"]) for row in requests if row["weight"] == "must"}
        self.wishes = [row for row in requests if row["weight"] != "must"]
        barred = defaultdict(list)
        for pair in tomllib.loads((folder / "rules.toml").read_text())["forbid"]:
            earlier, later = pair.split(",")
            barred[earlier].append(later)
        # At most one of a set of tomorrow's shifts and of today's that bar them all.
        self.cliques = [
            ([shift for shift in barred if set(later) <= set(barred[shift])], later)
            for later in sorted({tuple(sorted(each)) for each in barred.values()})
        ]


def add_person(model, ward, person):
    """Their binaries, by date and shift."""
    caps = {s: int(n) for s, n in (cap.split("=") for cap in person["max_shifts"].split(";"))}
    allowed = [shift for shift in ward.lengths if caps.get(shift) != 0]
    on = [
        {} if (person["agent"], day) in ward.away else {s: model.new_bool_var("") for s in allowed}
        for day in ward.dates
    ]
    works = [model.new_bool_var("") for _ in on]
    for working, shifts in zip(works, on, strict=True):
        model.add_exactly_one([~working, *shifts.values()])
    for today, tomorrow in pairwise(on):
        for earlier, later in ward.cliques:
            first = [today[shift] for shift in earlier if shift in today]
            second = [tomorrow[shift] for shift in later if shift in tomorrow]
            if first and second:
                model.add_at_most_one(first + second)

    for shift in allowed:
        if caps.get(shift, len(on)) < len(on):
            model.add(total([shifts[shift] for shifts in on if shifts]) <= caps[shift])
    chosen = [variable for shifts in on for variable in shifts.values()]
    model.add_linear_constraint(
        weighted(chosen, [ward.lengths[shift] for shifts in on for shift in shifts]),
        minutes(person["min_total_hours"]),
        minutes(person["max_total_hours"]),
    )

    longest, free = int(person["max_consecutive"]), [~working for working in works]
    for n in range(len(on) - longest):
        model.add_bool_or(free[n : n + longest + 1])
    # A run that starts after the first date goes on for its least length, or to the last date.
    for run, least in ((works, person["min_consecutive"]), (free, person["min_days_off"])):
        for n in range(1, len(on)):
            for later in run[n + 1 : n + int(least)]:
                model.add_bool_or([run[n - 1], ~run[n], later])

    weekends = []
    for saturday in range(5, len(on), 7):
        weekends.append(model.new_bool_var(""))
        model.add_max_equality(weekends[-1], works[saturday : saturday + 2])
    model.add(total(weekends) <= int(person["max_weekends"]))
    return dict(zip(ward.dates, on, strict=True))


def add_costs(model, ward, people):
    """Their sum, and each row's missing and excess with the cost of one of each."""
    costs, slacks = [], []
    for row in ward.demand:
        day, shift, required = row["date"], row["shift"], int(row["required"])
        present = [on[day][shift] for on in people.values() if shift in on[day]]
        short = model.new_int_var(0, required, "")
        over = model.new_int_var(0, max(len(present) - required, 0), "")
        model.add(total(present) + short - over == required)
        costs += [int(row["short_cost"]) * short, int(row["over_cost"]) * over]
        slacks.append((short, over, int(row["short_cost"]) + int(row["over_cost"])))
    for row in ward.wishes:
        works = people[row["agent"]][row["date"]].get(row["shift"], 0)
        costs.append(int(row["weight"]) * (1 - works if row["want"] == "work" else works))
    return total(costs), slacks


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("roster", type=Path)
    parser.add_argument("seconds", type=float)
    options = parser.parse_args()

    ward, model = Ward(options.folder), cp_model.CpModel()
    people = {person["agent"]: add_person(model, ward, person) for person in ward.team}
    cost, slacks = add_costs(model, ward, people)
    model.minimize(cost)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    # One worker searches with clauses in its relaxation, which is weak without them, and the other
    # finds first rosters and improves them by neighbourhoods.
    solver.parameters.subsolvers.append("max_lp")
    # The limit is on the search alone: the time to build the model in Python comes on top.
    solver.parameters.max_time_in_seconds = options.seconds
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        with options.roster.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(["agent", "date", "shift"])
            for agent, on in people.items():
                writer.writerows((agent, d, s) for d in on for s in on[d] if solver.value(on[d][s]))
        # A search that is cut short may leave a row both short and over, which its roster is not.
        idle = sum(both * min(map(solver.value, pair)) for *pair, both in slacks)
        bound = math.ceil(solver.best_objective_bound - 1e-6)
        print(json.dumps({"cost": solver.value(cost) - idle, "cost_bound": bound}))
    elif status != cp_model.UNKNOWN:
        raise SystemExit(f"CP-SAT ended with {solver.status_name(status)}")


if __name__ == "__main__":
    main()
