"""The report, as a real browser lays it out."""

from dataclasses import replace

import numpy as np
import pytest

from rosterkit.commands.show import show
from rosterkit.model.demand import Calls
from rosterkit.model.goal import Goal
from rosterkit.model.plan import Plan
from rosterkit.model.shifts import Shift
from tests.rosters import DUTIES, demand_of, roster_of
from tests.views.browser import HOSTILE
from tests.views.crowded import crowded_plan


def test_figures_marks_and_names_are_shown_as_text(browse):
    duties = DUTIES | {"H": Shift(HOSTILE, 360, 420)}
    roster = roster_of({HOSTILE: "EEL..N.", "王小明": "H-...NN"}, duties=duties)
    found = browse(
        Plan(roster=roster, demand=demand_of({(0, 6): 1, (0, 7): 3})),
        """return {
            names: texts('.grid tbody th'), marks: texts('.broken'), figures: texts('.figures b'),
            why: all('.broken')[0].title, shares: texts('.shares tbody td'),
            heat: texts('.heat tbody tr:first-child td').slice(6, 9), charts: all('figure').length,
            foreign: all('img, link, iframe, object').length, scripts: document.scripts.length,
            fetched: performance.getEntriesByType('resource').length}""",
    )
    assert found["names"] == [HOSTILE, "王小明"]
    assert found["marks"] == ["L ! S4", "N ! S3"]
    assert found["why"].startswith(f"{HOSTILE} works 2 different shifts")
    assert found["figures"] == ["2", "1.23", "2", "43"]
    assert found["shares"] == ["4", "1", "1", "1", "1", "3", "1", "2", "0", "2"]
    assert (found["heat"], found["charts"]) == (["+1", "−2", "+1"], 7)
    assert (found["foreign"], found["scripts"], found["fetched"]) == (0, 1, 0)


@pytest.mark.parametrize("width", [500, 1300])
def test_400_agents_keep_their_headings_in_view_and_can_be_filtered(browse, width):
    rows = {f"agent {n}": "EEEEE.. LLLLL.. EE...NN ..EEE.." for n in range(399)}
    demand = demand_of({(n, half / 2): 9 for n in range(28) for half in range(48)}, 30)
    found = browse(
        Plan(roster=roster_of(rows | {"last": "EL" + "." * 26}), demand=demand),
        """const box = all('.scroll')[0], edge = node => node.getBoundingClientRect();
        const shown = () => all('.grid tbody tr').filter(row => row.offsetHeight).length;
        box.scrollTo(9999, 99999);
        const found = {
            scrolled: box.scrollTop, rows: shown(),
            date: edge(all('.grid thead th')[28]).top - edge(box).top,
            name: edge(all('.grid tbody th')[399]).left - edge(box).left,
            spill: document.documentElement.scrollWidth - innerWidth,
            clipped: all('td').filter(td => td.scrollWidth > td.offsetWidth).length};
        all('#only')[0].click();
        return {...found, filtered: shown()}""",
        width,
    )
    assert found["scrolled"] > 5000 and abs(found["date"]) < 2 and abs(found["name"]) < 2
    assert found["spill"] <= 0 and found["clipped"] == 0
    assert (found["rows"], found["filtered"]) == (400, 1)


def test_a_family_is_one_key_and_each_cell_tells_its_breaks(browse):
    found = browse(
        crowded_plan(),
        """return {keys: texts('.shifts span'), cell: texts('.grid td')[0],
            tip: all('.grid td')[0].title}""",
    )
    assert found == {
        "keys": ["Full time8 h from the time shown", "·day off"],
        "cell": "Full time 00:00",
        "tip": "00:00-08:00, breaks 01:00-01:15, 03:00-03:30, 06:00-06:15",
    }


def test_a_long_list_of_keys_is_folded_and_one_agent_sees_each_break():
    assert b"<summary>The times of 96 shifts" in show(crowded_plan(family=""), format="html")
    own = show(crowded_plan(), format="html", agent="p0").decode()
    assert "Tue 2027-02-02<td>Full time-0000<td>00:00-08:00, breaks 01:15-01:30, 03:00" in own


def test_the_service_level_is_weighted_by_calls():
    """Erlang C gives 14 agents 88.835% on 100 calls, and nobody answers the other 300."""
    demand = demand_of({(0, 8): 14, (0, 20): 1}, interval=30, goal=Goal(model="erlang-c"))
    calls = Calls(30, demand.starts, np.array([100.0, 300]), np.full(2, 180.0), np.full(2, np.nan))
    roster = roster_of({f"p{n}": "E" for n in range(14)})
    page = show(Plan(roster=roster, demand=replace(demand, calls=calls)), format="html").decode()
    assert "<b>22.2%</b>" in page


def test_only_a_valid_roster_at_its_bound_is_called_a_minimum():
    def claims(text, bound):
        plan = Plan(roster=roster_of({"Ann": text, "Bo": "E."}), bound={"best": bound})
        return b"proven minimum" in show(plan, format="html")

    assert (claims("EE", 2), claims("EE", 1), claims("EL", 2)) == (True, False, False)
