import csv
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

import rosterkit as rk
from tests.benchmarks.histories import ORIGIN, Centre

PERIOD = rk.Period(ORIGIN, ORIGIN + timedelta(27))


def test_no_row_on_or_after_the_origin_affects_a_trial():
    centre = Centre(days=84)
    counts = centre.counts(140)
    alone = rk.forecast(centre.history(counts[:84]), period=PERIOD).forecast
    (queue,) = alone["queues"]
    predicted = np.array(queue["calls"][: 28 * 24]).reshape(28, 24)

    spoilt = counts.copy()
    spoilt[84:] = 5 * spoilt[84:] + 1
    spoilt[120:, :16] = 0
    for future in (counts, spoilt):
        history = centre.history(future)
        later = history.starts >= PERIOD.start
        history = replace(history, aht=np.where(later, 999, history.aht))
        assert rk.forecast(history, period=PERIOD).forecast == alone
        (row,) = rk.forecast(history, period=PERIOD, backtest=True).backtest
        actual = future[84:112, 16:40]
        assert row["forecast"] == pytest.approx(predicted.sum(), abs=0.1)
        assert row["wape"] == pytest.approx(abs(predicted - actual).sum() / actual.sum(), abs=1e-5)
        mean = np.tile(counts[28:84, 16:40].reshape(8, 7, 24).mean(axis=0), (4, 1))
        error = abs(mean - actual).sum() / actual.sum()
        assert row["wape_8_week_mean"] == pytest.approx(error, abs=1e-5)


def test_each_default_trial_is_blind_to_the_later_ones():
    centre = Centre(days=140)
    counts = centre.counts()
    rows = rk.forecast(centre.history(counts), backtest=True).backtest
    assert [row["first"] for row in rows] == ["2026-12-07", "2027-01-04", "2027-02-01"]
    counts[-28:] *= 3
    again = rk.forecast(centre.history(counts), backtest=True).backtest
    assert again[:2] == rows[:2] and again[2]["forecast"] == rows[2]["forecast"]
    assert again[2]["wape"] > 0.6


def test_an_outage_on_a_trials_last_day_counts_and_an_absent_holiday_does_not():
    centre = Centre(days=84)
    counts = centre.counts(120)
    counts[111, 20:40], counts[86] = 0, np.nan
    holidays = rk.Holidays({centre.dates[86]: "Shut"})
    plan = rk.forecast(centre.history(counts), period=PERIOD, holidays=holidays, backtest=True)
    ahead = rk.forecast(centre.history(counts[:84]), holidays=holidays).forecast["queues"][0]
    known = sum(day["calls"] for day in ahead["days"]) - ahead["days"][2]["calls"]
    assert plan.backtest[0]["forecast"] == pytest.approx(known, abs=0.1)


def test_the_floor_is_the_error_of_the_true_rates():
    centre = Centre(days=84, scatter=0)
    counts = centre.counts(112)
    (row,) = rk.forecast(centre.history(counts), period=PERIOD, backtest=True).backtest
    error = np.nansum(abs(counts - centre.rates[:112])[84:]) / np.nansum(counts[84:])
    assert row["poisson_floor"] == pytest.approx(error, rel=0.08)


def test_three_weeks_give_one_trial_and_less_is_refused():
    (row,) = rk.forecast(Centre(days=21).history(), backtest=True).backtest
    assert (row["first"], row["last"]) == ("2027-02-22", "2027-02-28")
    with pytest.raises(rk.InputError, match="needs three weeks"):
        rk.forecast(Centre(days=20).history(), backtest=True)


def test_real_histories_beat_the_published_errors_of_the_8_week_mean(shared):
    with (shared / "histories/peers.csv").open() as file:
        peers = [row for row in csv.DictReader(file) if row["history"] == "synchrony-a"]
    history = rk.read_calls(shared / "histories/synchrony-a.csv")
    for peer in peers:
        first = date.fromisoformat(peer["from"])
        period = rk.Period(first, first + timedelta(27))
        (row,) = rk.forecast(history, period=period, holidays="US", backtest=True).backtest
        assert 100 * row["wape_8_week_mean"] == pytest.approx(float(peer["mean-8"]), abs=0.1)
        assert row["wape"] < row["wape_8_week_mean"]
