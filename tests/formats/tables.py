"""Small files to read, and plain views of what was read."""

import io

import openpyxl

from rosterkit.formats import read
from rosterkit.formats.options import ReadOptions
from rosterkit.formats.source import Source
from rosterkit.formats.write import breaks_text
from rosterkit.model.clock import moment_text
from rosterkit.model.shifts import span_text


def source(content):
    return Source("f", content.encode() if isinstance(content, str) else content)


def load(kind, content, shifts=None, **options):
    """What the reader returns, and all that it said."""
    notes = []
    more = {"shifts": shifts} if shifts else {}
    reader = getattr(read, f"read_{kind}")
    return reader(source(content), ReadOptions(**options), notes.append, **more), " ".join(notes)


def rows(series, *columns):
    values = [
        [None if n != n else round(n, 6) for n in getattr(series, c).tolist()] for c in columns
    ]
    return list(zip(map(moment_text, series.starts), *values, strict=True))


def duty_text(duty):
    if isinstance(duty, str):
        return duty
    return f"{duty.name} {span_text((duty.start, duty.end))} {breaks_text(duty)}".strip()


def days(roster):
    texts = [*map(duty_text, roster.duties), "LEAVE", "OFF"]
    grid = [[texts[entry] for entry in row] for row in roster.grid]
    for agent, day, duty in roster.doubles:
        grid[agent][day] += f" & {texts[duty]}"
    return dict(zip(roster.agents, grid, strict=True))


def workbook(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    if edit:
        edit(book)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
