"""The key to the codes, which planners write under a roster grid without a heading."""

import numpy as np

from rosterkit.formats.table import Column
from rosterkit.formats.tables.duties import Duties
from rosterkit.formats.values.units import plain
from rosterkit.model.arrays import Bools, Ints

MOST_CELLS = 4
"""A line of a legend has a meaning, and perhaps times and a break."""


def legend_lines(agents: Column, cells: Column, duties: Duties) -> Bools:
    """For each line of the grid, whether it belongs to a legend.

    A legend starts at a line that is named after a code. People can be called A or Al too, so
    it must also end its block of lines, and hold nothing that others work as a shift.
    """
    lines, line = np.unique(cells.rows, return_inverse=True)

    def count(holds: Bools) -> Ints:
        return np.bincount(line[holds], minlength=len(lines))

    full = count(cells.test(bool)) > MOST_CELLS
    legend = np.zeros(len(lines), dtype=bool)
    if full.all() or not full.any():
        return legend
    codes = {plain(cells.texts[code]) for code in np.unique(cells.codes[full[line]]).tolist()}

    def is_code(text: str) -> bool:
        return bool(text) and (plain(text) in codes or bool(duties.listed(text)))

    said = cells.test(lambda text: text and duties.absence(text) is None)
    person = full | (count(said & cells.test(is_code)) > 0)
    coded, explained = count(agents.test(is_code)) > 0, count(said) > 0
    for block in np.split(np.arange(len(lines)), np.flatnonzero(np.diff(lines) > 1) + 1):
        if person[block].any():
            tail = block[block > block[person[block]].max()]
            legend[tail] = np.logical_or.accumulate((coded & explained)[tail])
        else:
            legend[block] = coded[block].any()
    return legend
