"""When a table's headers are not known: what its columns hold, and the options to try."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from rosterkit.formats.containers.sheet import Sheet, cell_at, formula_without_result
from rosterkit.formats.errors import NoTableError
from rosterkit.formats.layouts.headers import PEOPLE
from rosterkit.formats.layouts.records import Kind, is_record, match_roles
from rosterkit.formats.options import NO_HEADER, ReadOptions
from rosterkit.formats.text import quoted
from rosterkit.formats.values.calendar_words import is_weekday
from rosterkit.formats.values.codes import known_absence, looks_like_shift
from rosterkit.formats.values.stamps import looks_like_date, looks_like_stamp, looks_like_time
from rosterkit.formats.values.times import split_ranges

_SHOWN = 30
_SAMPLED = 60
_COMPARED = 2000
"""Rows that show who recurs, even where each person's month comes in turn."""
_LIKE_NAMES = re.compile(
    r"name|nom[eb]|\bnom\b|naam|namn|navn|imi[eę]|emplo|staff|agent|person|nurse|doctor|medic"
    r"|user|worker|[姓氏]名|名前|이름|성명|имя|фио"
)
_LIKE_FIGURE = {
    "calls": re.compile("call|volum|offer|contact|llamad|chamad|anruf|appel"),
    "required": re.compile("req|need|agent|staff|fte"),
}
_LIKE_KEY = re.compile(r"(?:^|[\W_])(?:year|month|week(?:day)?|day|id|index)$")
_WHEN = [{"start": "stamp"}, {"date": "date", "time": "time"}, {"date": "date", "time": "range"}]
_WHEN += [{"date": "date", "time": "number"}, {"time": "time"}, {"time": "range"}]
_HOURS = [{"start": "time", "end": "time"}, {"times": "range"}]
_WHO = [{"agent": "text"}, {"agent": "number"}]
_RECIPES = {
    "calls": [_WHEN, [{"calls": "number"}]],
    "demand": [_WHEN, [{"required": "number"}]],
    "roster": [
        _WHO,
        [{"date": "date"}, {"start": "stamp", "end": "stamp"}],
        [*_HOURS, {"start": "stamp", "end": "stamp"}, {"shift": "text"}, {"shift": "number"}],
    ],
    "shifts": [_HOURS, [{"shift": "text"}]],
    "team": [_WHO],
    "leave": [_WHO, [{"from": "date", "to": "date"}, {"from": "date"}]],
    "requests": [_WHO, [{"date": "date"}, {"date": "weekday"}], [{"want": "text"}]],
    "contracts": [[{"contract": "text"}], [{"cost": "number"}]],
}
"""For each thing that a table needs, the ways to meet it: roles, and what their columns hold."""


@dataclass(frozen=True)
class _Column:
    label: str
    cells: list[str]

    @cached_property
    def samples(self) -> list[str]:
        return list(filter(None, self.cells[:_SAMPLED]))

    @cached_property
    def holds(self) -> str:
        kinds = Counter(map(_kind_of, self.samples))
        return max(kinds, key=kinds.__getitem__, default="")

    @property
    def repeats(self) -> bool:
        """As shifts do, where a second column of names or of amounts would not."""
        return len(set(self.samples)) <= max(5, len(self.samples) / 2)


def _kind_of(text: str) -> str:
    if looks_like_date(text):
        return "date"
    if looks_like_stamp(text):
        return "stamp"
    if len(text) > 2 and is_weekday(text):
        return "weekday"
    if re.fullmatch(r"[\d.,]+", text):
        return "number"
    if split_ranges(text)[0]:
        return "range"
    return "time" if looks_like_time(text) else "text"


def advised(
    problem: str, sheet: Sheet, kind: Kind, options: ReadOptions, name_sheet: bool = False
) -> NoTableError:
    """The problem, the columns with a sample of each, and the options that may read the table."""
    for index, cells in sheet.head[:9]:
        for formula in filter(None, map(formula_without_result, cells)):
            return NoTableError(
                f"{problem}. The formula {quoted(formula)} in {sheet.row_name(index)} has no "
                "stored result: open the workbook in a spreadsheet, recalculate it and save it"
            )
    header, columns = _columns(sheet, options)
    shown = [
        " ".join(
            [
                f"#{at + 1}",
                *[quoted(c.label)] * bool(c.label),
                *(f"({quoted(s)})" for s in c.samples[:1]),
            ]
        )
        for at, c in enumerate(columns)
        if c.label or c.samples
    ]
    more = f" and {len(shown) - _SHOWN:,} more" if len(shown) > _SHOWN else ""
    listing = f"{problem}. Its columns are {', '.join(shown[:_SHOWN])}{more}"
    roles = match_roles([[column.label] for column in columns], kind.vocabulary, options.columns)
    guessed = {} if kind.name == "roster" and _is_grid(columns) else _guess(columns, kind, roles)
    lacking = kind.lacks(roles.keys() | guessed.keys())
    if kind.name == "calls" and _is_log(columns):
        lacking = [role for role in lacking if role != "calls"]
    if kind.name == "roster" and "agent" in (*guessed, *lacking) and _has_dates_once(columns):
        listing += ". If it is one person's calendar, add a column headed agent with their name"
    if lacking or not guessed:
        return NoTableError(
            f"{listing}. Give it a header such as {kind.example}, or say where it is with --range, "
            f"--header and --column {(lacking or kind.lacks(()))[0]}=HEADER"
        )
    flags = [f"--sheet {quoted(sheet.name)}"] * name_sheet
    flags += [f"--header {header}"] * (options.header is None)
    flags += [f"--column {role}=#{at + 1}" for role, at in guessed.items()]
    return NoTableError(f"{listing}. Check these guesses.", " ".join(flags))


def _columns(sheet: Sheet, options: ReadOptions) -> tuple[int | str, list[_Column]]:
    """The header is the first row that is about as full as any, unless that is a record."""
    fullest = max(sum(map(bool, cells)) for _, cells in sheet.head)
    index, labels = next(row for row in sheet.head if sum(map(bool, row[1])) > 0.6 * fullest)
    if isinstance(options.header, int):
        index = options.header - sheet.first_row
        labels = sheet.cells(index)
    elif options.header == NO_HEADER or is_record(labels):
        index, labels = index - 1, []
    rows = [cells for _, cells in islice(sheet.filled(index + 1), _COMPARED)]
    columns = [
        _Column(cell_at(labels, at), [cell_at(cells, at) for cells in rows])
        for at in range(min(max(map(len, [labels, *rows])), 200))
    ]
    return index + sheet.first_row if labels else NO_HEADER, columns


def _is_log(columns: list[_Column]) -> bool:
    """Stamps with seconds belong to calls, not to intervals."""
    stamps = next((c for c in columns if c.holds == "stamp"), None)
    stamps = stamps or next((c for c in columns if c.holds == "time"), _Column("", []))
    return any(re.search(r"\d:\d\d:(?!00)\d\d", text) for text in stamps.samples)


def _guess(columns: list[_Column], kind: Kind, roles: dict[str, list[int]]) -> dict[str, int]:
    free = [at for at in range(len(columns)) if all(at not in taken for taken in roles.values())]
    holds = {at: columns[at].holds for at in free}
    recipes = _RECIPES.get(kind.name, [])
    if kind.name == "calls" and _is_log(columns):
        holds |= {at: "outcome" for at in free if any(map(_is_outcome, columns[at].samples))}
        recipes = [_WHEN, [{"outcome": "outcome"}]]
    guessed: dict[str, int] = {}
    for ways in recipes:
        if ways is _WHO and not roles.keys().isdisjoint(PEOPLE):
            continue
        if any(way.keys() <= roles.keys() | guessed.keys() for way in ways):
            continue
        for way in ways:
            found: dict[str, int] = {}
            for role, wanted in way.items():
                taken = {*guessed.values(), *found.values()}
                fits = [at for at in free if holds[at] == wanted and at not in taken]
                if role == "agent":
                    fits = _people(columns, fits, kind)
                elif role in _LIKE_FIGURE:
                    fits = _figures(columns, fits, role)
                elif (role, wanted) == ("time", "number") and _has_dates_once(columns):
                    fits = []
                elif role == "shift" and kind.name == "roster":
                    fits = [at for at in fits if columns[at].repeats]
                    fits.sort(key=lambda at: not any(map(looks_like_shift, columns[at].samples)))
                if fits and role not in roles:
                    found[role] = fits[0]
            if found and way.keys() <= roles.keys() | found.keys():
                guessed |= found
                break
    return guessed


def _figures(columns: list[_Column], fits: list[int], role: str) -> list[int]:
    """Any figure can be staffed for, so a guess needs there to be only one likely column."""
    fits = [at for at in fits if not _LIKE_KEY.search(columns[at].label.lower())]
    called = [at for at in fits if _LIKE_FIGURE[role].search(columns[at].label.lower())]
    fits = called or fits
    return fits if len(fits) == 1 else []


def _people(columns: list[_Column], fits: list[int], kind: Kind) -> list[int]:
    """The likeliest first. There are more people than teams, and each has one row a date."""

    def is_called_so(at: int) -> bool:
        return _LIKE_NAMES.search(columns[at].label.lower()) is not None

    days = next((c.cells for c in columns if c.holds in ("date", "stamp")), None)
    if kind.name == "roster" and days:

        def could_be(at: int) -> bool:
            cells = columns[at].cells
            if _has_dates_once(columns):
                return not columns[at].label
            recur = len(set(cells)) < len(cells) or len(set(days)) == 1 or len(cells) < 6
            return recur and len(set(zip(cells, days, strict=True))) > 0.7 * len(cells)

        fits = [at for at in fits if is_called_so(at) or could_be(at)]
    if len(fits) > 1 and columns[fits[0]].holds == "number" and columns[fits[0]].label:
        fits = list(filter(is_called_so, fits))
    return sorted(fits, key=lambda at: (not is_called_so(at), -len(set(columns[at].cells))))


def _has_dates_once(columns: list[_Column]) -> bool:
    days = next((c.cells for c in columns if c.holds in ("date", "stamp")), [])
    return len(set(days)) == len(days) > 1


def _is_grid(columns: list[_Column]) -> bool:
    """Days off in several columns of codes, which no choice of one column would read."""
    return sum(c.holds == "text" and "off" in map(known_absence, c.samples) for c in columns) > 2


def _is_outcome(text: str) -> bool:
    return re.fullmatch("(no |un)?answer(ed)?|abandon(ed)?|missed", text.lower()) is not None
