"""Many teams side by side, with nothing but `xargs -P`."""

import shlex
from dataclasses import replace

from . import catalogue
from .measure import ROSTERKIT, repeated
from .report import cores, progress, say, seconds, table

EACH = "exact {}/demand.csv --shifts {}/shifts.csv -o {}/plan.json"


def suite(bench):
    say("## Many teams side by side")
    say(f"    ls | xargs -P {cores()} -I {{}} rosterkit {EACH}")
    centres = [*catalogue.SMALL_TEAMS, *catalogue.LARGE_TEAMS]
    side_by_side(bench, [bench.generated(centre) for centre in centres])


def side_by_side(bench, cases):
    names = bench.file(".txt")
    names.write_text("".join(f"{case.name}\n" for case in cases))
    rows, alone = [], None
    for width in sorted({1, cores()}):
        progress(f"xargs -P {width}")
        for case in cases:
            (case.folder / "plan.json").unlink(missing_ok=True)
        script = (
            f"cd {shlex.quote(str(cases[0].folder.parent))} && xargs -P {width} -I {{}} "
            f"{shlex.join(ROSTERKIT)} {EACH} <{shlex.quote(str(names))}"
        )
        done = repeated(["sh", "-c", script], bench.file(), bench.repeat)
        if not bench.succeeded(f"xargs -P {width}", done):
            return
        results = [bench.judged(c, replace(done, output=c.folder / "plan.json")) for c in cases]
        alone = alone or done.seconds
        rows.append(
            {
                "At once": width,
                "Teams": len(cases),
                "Proven optimal": sum(result.proven for result in results),
                "Time": seconds(done.seconds),
                "Teams a minute": round(60 * len(cases) / done.seconds),
                "Speed-up": f"{alone / done.seconds:.2f}",
            }
        )
    table(rows)
