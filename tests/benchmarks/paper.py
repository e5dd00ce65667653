"""The paper's two experiments, on generated teams, as its own data is not published."""

import sys
from statistics import mean

from . import catalogue
from .report import say, seconds, table


def suite(bench):
    limit = bench.peer_limit / 2
    say("## The paper's experiments")
    say(
        "Generated teams of the paper's shape: four weeks of 15 hourly intervals. Times are of one "
        f"whole process. ILP1 runs on HiGHS for up to {limit:g} s, and chooses from as many agents "
        "as H needs. A star marks a proven optimum."
    )
    for title, centres, ilp1_limit in (
        ("small", catalogue.SMALL_TEAMS, limit),
        ("large", catalogue.LARGE_TEAMS, None),
    ):
        say(f"### Ten {title} teams")
        experiment(bench, [bench.generated(centre) for centre in centres], ilp1_limit)


def experiment(bench, cases, ilp1_limit):
    rows, by_method = [], {}
    for case in cases:
        greedy = bench.solve(case, "heuristic")
        if not greedy.sound:
            continue
        m, pool = greedy.claim["m"], greedy.claim["headcount"]
        results = {"H": greedy, "exact": bench.solve(case, "exact")}
        if ilp1_limit:
            case = case.solved(results["exact"])
            results["ILP1"] = bench.contend(
                case, sys.executable, "library.py", ilp1_limit, "--ilp1", pool
            )
        row = {"Team": case.name, "M": m}
        for method, result in results.items():
            by_method.setdefault(method, []).append((m, result))
            star = " \\*" if result.proven else ""
            row[method] = f"{result.claim['headcount']}{star}" if result.sound else result.status
            row[f"{method} time"] = seconds(result.run.seconds)
        rows.append(row)
    table(rows)
    table(_summary(method, results) for method, results in by_method.items())


def _summary(method, results):
    above = [result.claim["headcount"] / m - 1 for m, result in results if result.sound]
    return {
        "Method": method,
        "Rosters": f"{len(above)} of {len(results)}",
        "Proven optimal": sum(result.proven for _, result in results),
        "Mean above M": above and f"{mean(above):.1%}",
        "Most above M": above and f"{max(above):.1%}",
        "Mean time": seconds(mean(result.run.seconds for _, result in results)),
    }
