"""The report's pictures of cover against need."""

import math

import numpy as np

from rosterkit.model.arrays import Ints
from rosterkit.model.clock import DAY, WEEKDAYS, clock_text
from rosterkit.views.balance import Balance
from rosterkit.views.board import Board
from rosterkit.views.document import escaped
from rosterkit.views.summary import figure
from rosterkit.views.tallies import Entry, Reading

MOST_SLOTS = 48
WIDTH, HEIGHT, MARGIN = 160, 64, 12
HATCH = (
    '<svg width="0" height="0" aria-hidden="true"><defs><pattern id="hatch" width="3" height="3" '
    'patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="3" height="3" '
    'fill="#fbd0cb"/><rect width="1.6" height="3" fill="#b42318"/></pattern></defs></svg>'
)


def _day_name(board: Board, day: int) -> str:
    on = board.dates[day]
    return f"{WEEKDAYS[on.weekday()].title()} {on:%m-%d}"


def _class(board: Board, day: int) -> str:
    return board.kinds[day] and f" class={board.kinds[day]}"


def agent_hours(minutes: float) -> str:
    """To two places at most, so that one short minute does not show as none."""
    return figure(minutes / 60)


def _heat(spare: float, need: int) -> str:
    if math.isnan(spare):
        return "<td>?"
    if not spare:
        return "<td>0" if need else "<td>"
    return f"<td class={_shade(spare, need)}>{spare:+.0f}".replace("-", "−")


def _shade(spare: float, need: int) -> str:
    share = abs(spare) / max(need, 1)
    return f"{'short' if spare < 0 else 'spare'}{1 + (share > 0.15) + (share > 0.4)}"


def tally_cell(tally: Entry | None) -> str:
    if tally is None:
        return "<td class=off>·"
    if isinstance(tally, Reading):
        return f"<td class=short2>{tally}!" if tally.short else f"<td>{tally}"
    shade = f" class={_shade(tally.spare, tally.required)}" if tally.spare else ""
    return f"<td{shade}>{tally}{'!' * tally.short}"


def heat_map(board: Board, balance: Balance) -> str:
    slots = balance.slots(MOST_SLOTS)
    widest = np.nan_to_num(abs(slots.spare)).max()
    digits = len(slots.starts) * (len(f"{widest:+.0f}") + 1)
    across = max(1, 60 // slots.starts.step)
    hours = "".join(
        f"<th scope=col colspan={across}>{start // 60:02d}" for start in slots.starts[::across]
    )
    rows = (
        f"<tr{_class(board, day)}><th scope=row>{_day_name(board, day)}"
        + "".join(map(_heat, spares, needs))
        for day, (spares, needs) in enumerate(
            zip(slots.spare.tolist(), slots.need.tolist(), strict=True)
        )
    )
    return (
        f'<div class=scroll tabindex=0><table class=heat style="--digits:{digits}">'
        f"<thead><tr><th>Hour{hours}<tbody>{''.join(rows)}</table></div>"
    )


def _steps(values: Ints, top: int) -> str:
    """A path along the values, minute by minute, from the baseline and back to it."""
    path = [f"M0 {HEIGHT}"]
    for minute in np.flatnonzero(np.diff(values, prepend=0)).tolist():
        path.append(
            f"H{WIDTH * minute / len(values):.1f}V{HEIGHT * (1 - values[minute] / top):.1f}"
        )
    return "".join(path) + f"H{WIDTH}V{HEIGHT}"


def _chart(board: Board, balance: Balance, day: int, top: int) -> str:
    hours = balance.hours
    shown = day, slice(hours.start, hours.stop)
    heads, need, spare = balance.heads[shown], balance.need[shown], balance.spare[shown]
    missing = np.where(spare < 0, -spare, 0).astype(np.int64)
    peak = need.max() if balance.cover else heads.max()
    caption = f"<b>{_day_name(board, day)}</b> <span>peak {peak:,}</span>"
    paths = f'<path class="cover" d="{_steps(heads, top)}"/>'
    if missing.any():
        short = agent_hours(float(missing.sum()))
        caption = f"<b>{_day_name(board, day)}</b> <strong>{short} h short</strong>"
        paths += f'<path class="gap" d="{_steps(need, top)}Z{_steps(need - missing, top)}Z"/>'
    if board.labels[day]:
        caption += f"<em>{escaped(board.labels[day])}</em>"
    if need.any():
        paths += f'<path class="need" d="{_steps(need, top)}"/>'
    last = "24:00" if hours.stop == DAY else clock_text(hours.stop)
    column = (board.dates[day].weekday() - board.plan.rules.first_weekday) % 7 + 1
    return (
        f'<figure{_class(board, day)} style="--day:{column}">'
        f'<figcaption>{caption}</figcaption><svg viewBox="0 -2 {WIDTH} {HEIGHT + MARGIN + 2}" '
        f'role="img" aria-label="Cover on {board.dates[day]}, with up to {heads.max()} at work">'
        f'{paths}<text y="{HEIGHT + MARGIN - 1}">{clock_text(hours.start)}</text>'
        f'<text x="{WIDTH}" y="{HEIGHT + MARGIN - 1}" text-anchor="end">{last}</text>'
        "</svg></figure>"
    )


def daily_charts(board: Board, balance: Balance, cover: str = "at work") -> str:
    """The page must also hold HATCH, once."""
    top = max(1, int(balance.heads.max()), int(balance.need.max()))
    key = f"<span><i class=cover></i>{cover}</span>"
    if balance.cover is not None:
        key += "<span><i class=need></i>needed</span>"
        key += "<span><i class=gap></i>short, in agent-hours</span>"
    charts = "".join(_chart(board, balance, day, top) for day in range(len(board.dates)))
    return (
        f"<p class=key>{key}<span>Every chart runs from 0 to {top:,} agents.</span></p>"
        f"<div class=days>{charts}</div>"
    )
