"""The roster for a terminal: agents by dates, and cover against need."""

import math
from collections.abc import Callable, Iterable
from functools import cache
from typing import TYPE_CHECKING

from wcwidth import wcswidth

from rosterkit.formats.text import terminal_safe
from rosterkit.model.clock import WEEKDAYS, clock_text, hours_text
from rosterkit.model.notes import counted
from rosterkit.model.roster import LEAVE, OFF, Duty, duty_label
from rosterkit.model.shifts import LEAVE_NAME, Shift, span_text
from rosterkit.views.balance import Balance
from rosterkit.views.board import Board, particulars
from rosterkit.views.days import MARKS
from rosterkit.views.summary import agents_by_contract, cost_sentence, refusals_by_agent
from rosterkit.views.tallies import DayTable, Entry, Tally
from rosterkit.views.verdict import heading, verdict, wrapped

if TYPE_CHECKING:
    from rosterkit.views.queues import Queues

NARROWEST = 30
BOLD, FAINT, GREEN, ALARM = "1", "2", "32", "1;97;41"
STYLES = {"": "", "weekend": "36", "holiday": "33", "make-up": GREEN}
BARS = " ▁▂▃▄▅▆▇█"
MOST_LETTERS = 26
TOTAL = "at work"
Paint = Callable[[str, str], str]


def terminal(board: Board, width: int, colour: bool) -> str:
    def paint(text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if colour and style else text

    width = max(width, NARROWEST)
    who = board.agent or counted(len(board.roster.agents), "agent")
    lines = [paint(line, BOLD) for line in wrapped(heading(who, board.plan, board.fte), width)]
    lines += _Grid(board, width, paint).lines()
    if board.agent is not None:
        lines += _diary(board, width)
    if board.balance is not None and board.balance.cover is not None:
        lines += _cover(board, board.balance, width, paint)
    if board.tallies:
        key = "! short   . no demand   ? not judged"
        table = DayTable("Cover / need, by shift", key, list(board.tallies.items()))
        lines += _Entries(board, width, paint, table).lines()
    queues = board.queues
    if queues and board.agent is None and queues.totals:
        lines += _totals(queues, width, paint)
    for table in board.queue_tables:
        keyed = table._replace(key=f"{table.key}   ! breaks a rule   ? not judged")
        lines += _Entries(board, width, paint, keyed).lines()
    hours = {agent: queues.hours_text(agent) for agent in queues.skills} if queues else {}
    for title, texts in (
        ("Skills" if queues and queues.is_shared else "Skills, and the hours on each", hours),
        (f"Contracts{board.mix and f': {board.mix}'}", agents_by_contract(board.contracts)),
        ("Requests not granted", refusals_by_agent(board.refused)),
    ):
        if texts:
            lines += ["", *(paint(line, BOLD) for line in wrapped(title, width))]
            lines += [line for a, b in texts.items() for line in wrapped(f"{a}: {b}", width, "  ")]
    lines += ["", *(wrapped(cost_sentence(board.costed), width) if board.costed else ())]
    lines += wrapped(verdict(board.audit), width)
    return "\n".join(line.rstrip(" ") for line in lines) + "\n"


def _fit(text: str, columns: int) -> str:
    """The text padded or cut to exactly so many columns."""
    if wcswidth(text) > columns:
        text = text[: 4 * columns]  # Room for combining marks, and no slow walk down a long name.
        while wcswidth(text) >= columns:
            text = text[:-1]
        text += "…"
    return text + " " * (columns - wcswidth(text))


def _bare_times(duty: Duty) -> str:
    """`0815-1645`."""
    if isinstance(duty, Shift):
        return span_text((duty.start, duty.end)).replace(":", "")
    return terminal_safe(duty)


class _ByDates:
    """Named rows with a cell for each date, in blocks of as many whole weeks as fit."""

    def __init__(self, board: Board, width: int, paint: Paint, names: Iterable[str]):
        self.board, self.width, self.paint = board, width, paint
        self.names = [terminal_safe(name) for name in names]
        self.name_width = min(max(map(wcswidth, [TOTAL, *self.names])), width // 3)
        self.cell_width = len("Sat")

    def _cell(self, text: str, style: str = "", mark: str = "") -> str:
        return self.paint(text + mark, style) + " " * (self.cell_width + 1 - wcswidth(text + mark))

    def _room(self, days: int, weeks: int) -> int:
        return self.name_width + days * (self.cell_width + 1) + 2 * weeks

    def _blocks(self) -> list[list[range]]:
        most = max(1, (self.width - self._room(0, weeks=1)) // (self.cell_width + 1))
        blocks: list[list[range]] = []
        for week in self.board.weeks():
            for part in (week[n : n + most] for n in range(0, len(week), most)):
                last = blocks[-1] if blocks else []
                if last and self._room(part.stop - last[0].start, len(last) + 1) <= self.width:
                    last.append(part)
                else:
                    blocks.append([part])
        return blocks

    def _laid_out(self, rows: list[tuple[str, list[str]]]) -> list[str]:
        board = self.board
        numbers, weekdays = [], []
        for day, kind in zip(board.dates, board.kinds, strict=True):
            style = STYLES[kind] or BOLD
            numbers.append(self._cell(f"{day.day:02d}", style))
            weekdays.append(self._cell(WEEKDAYS[day.weekday()][:2].title(), style, MARKS[kind]))
        lines = []
        for block in self._blocks():
            month = f"{board.dates[block[0].start]:%Y-%m}"
            lines.append("")
            for name, cells in [(month, numbers), ("", weekdays), *rows]:
                weeks = ("".join(cells[week.start : week.stop]) for week in block)
                lines.append(_fit(name, self.name_width) + " |" + "| ".join(weeks))
        return lines


class _Entries(_ByDates):
    """A figure for each date, such as cover against need."""

    def __init__(self, board: Board, width: int, paint: Paint, table: DayTable):
        super().__init__(board, width, paint, (name for name, _ in table.rows))
        self.table = table
        texts = (f"{entry}!" for _, on in table.rows for entry in on.values())
        self.cell_width = max(map(len, ["Sat", *texts]))

    def lines(self) -> list[str]:
        def cell(entry: Entry | None) -> str:
            if entry is None:
                return self._cell(".", FAINT)
            spare = isinstance(entry, Tally) and entry.spare
            style = ALARM if entry.short else GREEN if spare else ""
            return self._cell(str(entry), style, "!" * entry.short)

        days = range(len(self.board.dates))
        rows = [[cell(on.get(day)) for day in days] for _, on in self.table.rows]
        return [
            "",
            *(self.paint(line, BOLD) for line in wrapped(self.table.title, self.width)),
            *self._laid_out(list(zip(self.names, rows, strict=True)))[1:],
            *wrapped(self.table.key, self.width),
        ]


def _totals(queues: "Queues", width: int, paint: Paint) -> list[str]:
    """Targets follow the figures, on a line of their own if they do not fit."""
    rows = [list(queues.headings), *([*map(terminal_safe, each.texts())] for each in queues.totals)]
    widths = [max(map(wcswidth, column)) for column in zip(*rows, strict=True)]
    lines = []
    for name, *figures, aim in rows:
        line = _fit(name, min(widths[0], width // 3))
        line += "".join(text.rjust(n + 2) for text, n in zip(figures, widths[1:], strict=False))
        if wcswidth(line) + 2 + widths[-1] <= width:
            lines.append(f"{line}  {aim}")
        else:
            lines += [line, *(wrapped(aim, width, "  ") if lines else ())]
    return ["", paint(lines[0], BOLD), *lines[1:]]


class _Grid(_ByDates):
    """The roster. If a week of names is too wide, a few shifts get letters, and many times."""

    def __init__(self, board: Board, width: int, paint: Paint):
        super().__init__(board, width, paint, board.roster.agents)
        self.totals = [str(total) for total in board.works.sum(axis=0).tolist()]
        labels = dict.fromkeys(map(duty_label, board.used))
        self.text_of = {duty: terminal_safe(duty_label(duty)) for duty in board.used}
        self.letters: dict[str, str] = {}
        self.by_times = False
        self.cell_width = self._widest()
        if self._room(7, weeks=1) > width and self.cell_width > len("Sat"):
            if len(labels) <= MOST_LETTERS:
                self.letters = {label: chr(ord("A") + n) for n, label in enumerate(labels)}
                self.text_of = {duty: self.letters[duty_label(duty)] for duty in board.used}
            elif self.cell_width > len("0815-1645"):
                self.by_times = True
                self.text_of = {duty: _bare_times(duty) for duty in board.used}
            self.cell_width = self._widest()
        self.leave = LEAVE_NAME if self.cell_width >= len(LEAVE_NAME) else "~"

    def _widest(self) -> int:
        return max(map(wcswidth, {"Sat", *self.text_of.values(), *self.totals}))

    def lines(self) -> list[str]:
        board, cell = self.board, cache(self._cell)
        texts = [self.text_of.get(duty, "") for duty in board.roster.duties]
        text_of = dict(enumerate(texts)) | {OFF: ".", LEAVE: self.leave}

        styles = [STYLES[kind] for kind in board.kinds]
        plain = {
            style: {
                code: cell(text, style or (FAINT if code < 0 else ""))
                for code, text in text_of.items()
            }
            for style in set(styles)
        }
        rows = [
            [plain[style][code] for style, code in zip(styles, codes, strict=True)]
            for codes in board.roster.grid.tolist()
        ]
        for row, day in board.marks:
            rows[row][day] = cell(text_of[board.roster.grid[row, day]], ALARM, "!")
        named = list(zip(self.names, rows, strict=True))
        if board.agent is None:
            named.append((TOTAL, [cell(total, FAINT) for total in self.totals]))
        return [*self._laid_out(named), "", *self._legend()]

    def _legend(self) -> list[str]:
        board = self.board
        keys = ["* weekend", ". off"]
        if self.leave != LEAVE_NAME and (board.roster.grid == LEAVE).any():
            keys.append(f"{self.leave} leave")
        if self.by_times:
            keys.append("shifts by their times")
        if board.marks:
            keys.append("! breaks a rule")
        lines = wrapped("   ".join(keys), self.width)
        for day, kind, label in zip(board.dates, board.kinds, board.labels, strict=True):
            lines += wrapped(f"{MARKS[kind]} {day} {label}", self.width) if label else []
        if self.letters:
            named = [f"{key} = {terminal_safe(label)}" for label, key in self.letters.items()]
            each = min(max(map(wcswidth, named)), self.width - 3)
            across = self.width // (each + 3)
            lines += [
                "   ".join(_fit(text, each) for text in named[n : n + across])
                for n in range(0, len(named), across)
            ]
        return lines


def _diary(board: Board, width: int) -> list[str]:
    lines = [""]
    for day, duty, turns in board.diary():
        name = duty if isinstance(duty, str) else duty.name
        lines += wrapped("  ".join(filter(None, [day, name, particulars(duty)])), width, "  ")
        lines += wrapped(turns, width, "    ")
    return lines


def _sign(spare: float, need: int) -> tuple[str, str]:
    if math.isnan(spare):
        return "?", ""
    if spare < 0:
        return (str(int(-spare)) if spare > -10 else "#"), ALARM
    if spare > 0:
        return "+", GREEN
    return ("=" if need else " "), ""


def _cover(board: Board, balance: Balance, width: int, paint: Paint) -> list[str]:
    label = len("Sa* 02-06")
    slots = balance.slots((width - label - len("   peak") - 4) // 2)
    count, tallest = len(slots.starts), max(1, slots.need.max())
    axis = "".join(f"{start // 60:02d}".ljust(4) for start in slots.starts[: count - 1 : 4])
    axis = _fit(axis.rstrip(), count)
    title = (
        f"Need and cover from {clock_text(slots.starts.start)}, "
        f"{hours_text(slots.starts.step)} to a column"
    )
    lines = ["", *(paint(line, BOLD) for line in wrapped(title, width))]
    lines.append(f"{'':{label}}  {axis}{'peak':>7}  {axis}")
    for day, kind, needs, spares in zip(
        board.dates, board.kinds, slots.need.tolist(), slots.spare.tolist(), strict=True
    ):
        name = f"{WEEKDAYS[day.weekday()][:2].title()}{MARKS[kind]:1} {day:%m-%d}"
        bars = "".join(BARS[math.ceil(8 * need / tallest)] for need in needs)
        signs = "".join(paint(*_sign(*slot)) for slot in zip(spares, needs, strict=True))
        lines.append(f"{paint(name, STYLES[kind])}  {bars}{max(needs):7}  {signs}")
    legend = "+ spare   = just enough   1-9 short by so many   # by more   ? not judged"
    return [*lines, *wrapped(legend, width)]
