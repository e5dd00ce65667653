"""The CPU time of reading a large workbook. Run as `python tests/benchmarks/workbook.py`."""

import random
import tempfile
import time
from datetime import date
from datetime import time as clock
from pathlib import Path

import openpyxl

import rosterkit


def write(path):
    """A roster of 1,000 agents and 30 days, with 15 further columns as an export has."""
    rng, book = random.Random(0), openpyxl.Workbook(write_only=True)
    page = book.create_sheet()
    page.append(["agent", "date", "shift", "start", "end", *(f"c{n}" for n in range(15))])
    for agent in range(1000):
        for day in range(1, 31):
            others = (rng.choice(["x", "team", rng.randrange(999)]) for _ in range(15))
            page.append([f"A{agent}", date(2027, 3, day), "E", clock(8), clock(17), *others])
    book.save(path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder, "roster.xlsx"))
        start = time.process_time()
        roster = rosterkit.read_roster(path)
        print(f"{roster.grid.size:,} rows in {time.process_time() - start:.1f} s")
