"""The forecast's page, as a real browser lays it out."""

from datetime import date

import pytest

import rosterkit as rk
from rosterkit.views.forecast_page import forecast_page
from tests.benchmarks.histories import Centre
from tests.views.browser import HOSTILE


def test_the_plot_puts_history_forecast_limits_and_holidays_where_they_belong(browse):
    centre = Centre(days=56)
    counts = centre.counts()
    counts[20] *= 0
    names = {date(2027, 2, 1): "Past", date(2027, 3, 15): HOSTILE}
    plan = rk.forecast({HOSTILE: centre.history(counts)}, holidays=rk.Holidays(names))
    found = browse(
        forecast_page(plan).encode(),
        """
        const edges = ({x, y, width, height}) => [x, x + width, y, y + height];
        const boxes = query => all(`.plot ${query}`).map(node => edges(node.getBBox()));
        return {
            past: boxes('path.past'), line: boxes('path.forecast'), limits: boxes('path.limits'),
            holidays: boxes('rect.holiday'), ignored: boxes('circle'),
            ticks: all('.plot text[text-anchor]').map(text => text.textContent),
            marked: texts('figure.holiday em'), heading: texts('h2'), days: all('figure').length,
            images: all('img').length, overflow: document.documentElement.scrollWidth - innerWidth,
        }""",
        width=500,
    )
    (past,), (line,), (limits,), (ignored,) = (
        found[k] for k in ("past", "line", "limits", "ignored")
    )

    def day_at(x):
        return 55 * (x - past[0]) / (past[1] - past[0])

    def calls_at(y):
        return (1 - y / 300) * float(found["ticks"][-1].replace(",", ""))

    days = plan.forecast["queues"][0]["days"]
    assert [day_at(x) for x in (*line[:2], *limits[:2])] == pytest.approx([56, 83] * 2, abs=0.1)
    centres = [day_at((box[0] + box[1]) / 2) for box in (*found["holidays"], ignored)]
    assert centres == pytest.approx([28, 70, 20], abs=0.1)
    extremes = [
        max(d["calls"] for d in days),
        max(d["high"] for d in days),
        min(d["low"] for d in days),
    ]
    assert [calls_at(y) for y in (line[2], *limits[2:])] == pytest.approx(extremes, abs=2)
    assert found["marked"] == found["heading"] == [HOSTILE]
    assert (found["days"], found["images"]) == (28, 0) and found["overflow"] <= 0
