"""On made-up histories, what is there is found, and what is only an accident is ignored."""

import re
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

import rosterkit as rk
from rosterkit.forecasting.prediction import _limits
from rosterkit.model.clock import midnight, moment_of
from tests.benchmarks.histories import ORIGIN, Centre


class Outcome:
    """A forecast as tables of days by half-hours, in which NaN is no row, beside the truth."""

    def __init__(self, centre, counts=None, days=28, first=ORIGIN, **options):
        period = rk.Period(first, first + timedelta(days - 1))
        self.plan = rk.forecast(centre.history(counts), period=period, **options)
        (queue,) = self.plan.forecast["queues"]
        self.said, self.error = " ".join(queue["explanation"]), queue["error"]
        stamps = np.array(queue["start"], dtype="datetime64[m]").tolist()
        cells = (np.array(list(map(moment_of, stamps))) - midnight(first)) // 30
        for name in ("calls", "aht", "low", "high"):
            table = np.full((days + 7, 48), np.nan)
            table.flat[cells] = queue[name]
            setattr(self, name, table[:days])
        self.truth = centre.rates[centre.day(first) :][:days]
        self.totals, self.true_totals = np.nansum(self.calls, axis=1), self.truth.sum(axis=1)

    @property
    def wrong(self):
        return np.abs(np.nan_to_num(self.calls) - self.truth).sum() / self.truth.sum()

    def figure(self, pattern):
        return float(re.search(pattern, self.said)[1].replace(",", ""))


def ago(days):
    return ORIGIN - timedelta(days)


def test_a_steady_centre_is_forecast_steady_in_its_own_hours():
    centre = Centre()
    found = Outcome(centre)
    assert found.wrong < 0.025
    assert (~np.isnan(found.calls) == centre.is_open).all()
    assert found.figure(r"Level: ([\d,]+)") == pytest.approx(2000 * sum(centre.week), rel=0.02)
    assert "steady" in found.said and not re.search("Ignored|steps|Warning", found.said)
    assert found.error == pytest.approx(centre.scatter, rel=0.35)


def test_a_history_without_noise_is_repeated():
    centre = Centre(days=56)
    exact = np.where(centre.is_open, centre.rates[:56], np.nan)
    assert Outcome(centre, exact).wrong < 0.003


@pytest.mark.parametrize("growth", [0.03, -0.05, 0.1])
def test_a_trend_is_told_and_carried_on(growth):
    found = Outcome(Centre(growth=growth), days=56)
    word = "rising" if growth > 0 else "falling"
    assert found.figure(rf"{word} ([\d.]+)% a month") == pytest.approx(100 * abs(growth), abs=0.6)
    # A forecast that stayed level would be out by 4% or more.
    assert found.totals[28:].sum() == pytest.approx(found.true_totals[28:].sum(), rel=0.025)


@pytest.mark.parametrize(("size", "days"), [(1.3, 14), (0.6, 7), (4, 10), (1.3, 90)])
def test_a_step_is_dated_and_followed(size, days):
    centre = Centre()
    centre.rates[centre.day(ago(days)) :] *= size
    found = Outcome(centre)
    assert found.wrong < 0.03 and "steady" in found.said
    assert 1 + found.figure(rf"steps: (\S+)% on {ago(days)}") / 100 == pytest.approx(size, rel=0.05)


def test_a_new_queues_growth_does_not_compound_for_ever():
    found = Outcome(Centre(days=91, growth=1), days=252)
    assert 2 < found.totals[-7:].sum() / found.figure(r"Level: ([\d,]+)") < 3.3


def test_the_seasons_shape_next_year():
    centre = Centre(days=730)
    centre.rates *= 1 + 0.25 * np.sin(np.arange(len(centre.dates)) * 2 * np.pi / 365.25)[:, None]
    assert Outcome(centre, days=365).wrong < 0.03


def test_a_busy_first_of_the_month_is_expected_again():
    centre = Centre(days=280)
    centre.rates[[day.day == 1 for day in centre.dates]] *= 1.5
    found = Outcome(centre)
    assert found.totals[:2] == pytest.approx(found.true_totals[:2], rel=0.08)


@pytest.mark.parametrize(
    ("cells", "change", "told"),
    [
        (np.s_[-9:-2], 0, f"outages on 7 days ({ago(9)} to {ago(3)})"),
        (np.s_[-5:-2, 20:30], 0, f"outages on 3 days ({ago(5)} to {ago(3)})"),
        (np.s_[-3, 22], 40, f"spikes on 1 day ({ago(3)})"),
        (np.s_[-1], 4, f"1 day far from the rest ({ago(1)})"),
        (np.s_[-21:-14], 2, f"7 days far from the rest ({ago(21)} to {ago(15)})"),
        (np.s_[-3:], 3, "Warning: the last days were far from the rest"),
        (np.s_[-56:-14], np.nan, f"42 days with no rows ({ago(56)} to {ago(15)})"),
        (np.s_[-4, 20:26], np.nan, f"absent rows on 1 day ({ago(4)})"),
    ],
)
def test_an_accident_is_named_and_changes_next_to_nothing(cells, change, told):
    centre = Centre()
    counts = centre.counts()
    counts[cells] *= change
    found = Outcome(centre, counts)
    assert found.wrong < 0.025 and told in found.said


def test_excluded_dates_have_no_effect_whatever_they_hold():
    centre, spell = Centre(), rk.Period(ago(10), ago(1))
    counts = centre.counts()
    counts[-10:] *= 2
    found = Outcome(centre, counts, exclude=[spell])
    assert found.plan.forecast["queues"] == Outcome(centre, exclude=[spell]).plan.forecast["queues"]
    assert found.wrong < 0.03 and f"10 days excluded ({spell})" in found.said
    assert Outcome(centre, counts).wrong > 0.5


def test_an_export_that_omits_its_zeros_is_forecast_as_one_that_has_them():
    centre = Centre(daily=30)
    counts = centre.counts()
    sparse = Outcome(centre, np.where(counts > 0, counts, np.nan))
    assert sparse.totals == pytest.approx(Outcome(centre).totals, rel=0.01)
    assert "absent rows at quiet hours for no calls" in sparse.said


def test_a_log_of_calls_has_none_before_the_first_of_the_day_or_after_the_last():
    centre = Centre(daily=40, hours=(9, 13))
    centre.rates[:, 18:26] = 0.8
    counts = centre.counts()
    busy = np.nan_to_num(counts) > 0
    between = busy.cumsum(axis=1) * busy[:, ::-1].cumsum(axis=1)[:, ::-1] > 0
    logged = Outcome(centre, np.where(between, counts, np.nan))
    assert logged.totals.sum() == pytest.approx(Outcome(centre).totals.sum(), rel=0.02)


def test_an_absent_row_is_unknown_in_an_export_that_has_zeros():
    centre = Centre(daily=100)
    counts = centre.counts()
    counts[np.random.default_rng(1).random(counts.shape) < 0.2] = np.nan
    found = Outcome(centre, counts)
    assert found.totals.sum() == pytest.approx(found.true_totals.sum(), rel=0.07)


def test_hours_and_days_that_have_closed_or_had_a_stray_call_get_none():
    centre = Centre()
    centre.rates[centre.day(ago(10)) :, 36:] = 0
    centre.rates[centre.day(ago(22)) :: 7] = 0
    counts = centre.counts()
    counts[-9, 6] = 1
    calls = np.nan_to_num(Outcome(centre, counts).calls)
    assert not calls[:, 36:].any() and not calls[6::7].any() and not calls[:, :16].any()
    assert calls[:6, 16:36].all()


def with_holidays(ratios, after=1.0, **options):
    """Each name falls on a Tuesday or a Thursday, twice in the history and once after it."""
    centre, names = Centre(days=364, **options), {}
    for number, (name, ratio) in enumerate(ratios.items()):
        for weeks in (-40, -20, 0):
            day = ORIGIN + timedelta(7 * weeks + 1 + 9 * number)
            names[day] = name
            centre.rates[centre.day(day)] *= ratio
            centre.rates[centre.day(day) + 1] *= after
    return centre, rk.Holidays(names)


def test_each_holiday_and_the_day_after_get_their_own_effect():
    centre, holidays = with_holidays({"Great": 0.3, "Small": 0.8}, after=1.25)
    found = Outcome(centre, holidays=holidays)
    days = [1, 2, 10, 11]
    assert found.totals[days] == pytest.approx(found.true_totals[days], rel=0.1)
    assert found.figure(r"Great \(2027-03-02\) (\S+)%, as before") == pytest.approx(-70, abs=4)
    assert Outcome(centre).totals[1] > 3 * found.true_totals[1]


@pytest.mark.parametrize("written", [0, np.nan])
def test_a_holiday_that_was_closed_is_closed_again(written):
    centre, holidays = with_holidays({"Shut": 0, "Open": 1})
    counts = centre.counts()
    counts[centre.rates[: centre.days].sum(axis=1) == 0] *= written
    found = Outcome(centre, counts, holidays=holidays)
    assert found.totals[1] == 0 and "Shut (2027-03-02) closed" in found.said
    assert found.totals[10] == pytest.approx(found.true_totals[10], rel=0.08)


def test_a_make_up_day_is_a_weekday_in_a_centre_closed_at_weekends():
    centre = Centre(days=56, week=(1, 1, 1, 1, 1, 0, 0))
    counts = centre.counts()
    counts[centre.rates[:56] == 0] = np.nan
    found = Outcome(centre, counts, holidays=rk.Holidays(working=frozenset([date(2027, 3, 7)])))
    assert found.calls[6, 16:40] == pytest.approx(found.truth[2, 16:40], rel=0.15)
    assert np.isnan(found.calls[[5, 12, 13]]).all()


@pytest.mark.parametrize("rest", [np.nan, 0])
def test_a_busy_morning_raises_the_rest_of_its_day(rest):
    centre = Centre(scatter=0.15)
    counts = centre.counts(centre.days + 1)
    counts[-1] = np.where(centre.is_open, np.round(1.3 * centre.rates[centre.days]), np.nan)
    counts[-1, 24:] *= rest
    assert rk.forecast(centre.history(counts)).period == rk.Period(ORIGIN, date(2027, 3, 29))
    found = Outcome(centre, counts)
    assert np.isnan(found.calls[0, :24]).all() and "stops at 12:00 on 2027-03-01" in found.said
    assert found.totals[0] / found.truth[0, 24:].sum() == pytest.approx(1.3, abs=0.04)
    assert found.totals[1:].sum() == pytest.approx(found.true_totals[1:].sum(), rel=0.08)


def test_handle_time_follows_the_hour_and_the_level_and_ignores_a_stuck_call():
    centre = Centre()
    centre.aht[centre.day(ago(40)) :] *= 1.15
    centre.aht[centre.day(ago(3)), 38] *= 100
    found = Outcome(centre)
    error = np.abs(found.aht / centre.aht[centre.days :][:28] - 1)
    assert np.nanmean(error) < 0.035 and np.nanmax(error) < 0.15


@pytest.mark.parametrize("options", [{"daily": 600}, {"daily": 20000, "scatter": 0.08}])
def test_the_limits_hold_four_intervals_in_five(options):
    held = []
    for seed in range(6):
        centre = Centre(days=120, seed=seed, **options)
        found, actual = Outcome(centre), centre.counts(148)[120:]
        held += ((found.low <= actual) & (actual <= found.high))[found.truth >= 10].tolist()
    assert 0.75 <= np.mean(held) <= 0.87


@pytest.mark.parametrize("variance", [0, 0.01, 0.2])
def test_limits_are_those_of_the_distribution(variance):
    means = np.linspace(10, 300, 200)
    low, high = _limits(means, np.array(variance))
    law = (
        stats.nbinom(1 / variance, 1 / (1 + variance * means)) if variance else stats.poisson(means)
    )
    assert np.abs(law.cdf(high) - 0.9).max() < 0.035
    assert np.abs(law.cdf(low - 1) - 0.1).max() < 0.035
    assert (law.cdf(high) - law.cdf(low - 1)).mean() == pytest.approx(0.8, abs=0.005)
