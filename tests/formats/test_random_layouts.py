"""A roster in any layout is read right or refused, and never misread."""

import random
from collections import Counter

from rosterkit.model.errors import InputError
from tests.formats.random_layouts import SHAPES, SPELLINGS, random_case, saved
from tests.formats.tables import days, load


def reading(data, **options):
    """The agents and what they do when not off, or None for a refusal."""
    try:
        roster, _ = load("roster", data, **options)
    except InputError:
        return None
    return set(roster.agents), {
        (agent, day): text
        for agent, texts in days(roster).items()
        for day, text in zip(roster.period.dates, texts, strict=True)
        if text != "OFF"
    }


def right(case):
    return {agent for agent, _ in case.truth}, case.truth


def test_each_is_read_right_or_refused():
    tried, read = Counter(), Counter()
    for seed in range(500):
        case = random_case(seed)
        spelling = random.Random(seed).choice(SPELLINGS) if seed % 10 else None
        found = reading(saved(case.rows, spelling))
        assert found in (None, right(case)), seed
        tried[case.shape] += 1
        read[case.shape] += found is not None
    # Refusing everything would not do.
    assert [shape for shape in SHAPES if read[shape] < 0.5 * tried[shape]] == []


def test_saving_it_another_way_changes_nothing():
    for seed in range(1000, 1150):
        case, rng = random_case(seed), random.Random(seed)
        spelling = rng.choice(SPELLINGS)
        again = saved(
            case.rows, spelling, rng.choice(",;\t|"), rng.choice(["utf-8-sig", "utf-16", "cp1252"])
        )
        order = {"%d/%m/%Y": "dmy", "%m/%d/%Y": "mdy"}.get(spelling)
        assert reading(again, date_order=order) == reading(saved(case.rows, SPELLINGS[0])), seed
