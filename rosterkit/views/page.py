"""The roster's report as HTML."""

from collections.abc import Iterator

from rosterkit.formats.write import breaks_text
from rosterkit.model.clock import clock_text, hours_text
from rosterkit.model.notes import counted
from rosterkit.model.roster import LEAVE, OFF, Duty, duty_label
from rosterkit.model.shifts import Shift, span_text
from rosterkit.views.board import NIGHT_COLOUR, Board, particulars
from rosterkit.views.charts import HATCH, MOST_SLOTS, agent_hours, daily_charts, heat_map
from rosterkit.views.document import document, escaped, figures
from rosterkit.views.levels import target_text
from rosterkit.views.page_dates import blocks_of, by_dates, entries_by_date
from rosterkit.views.summary import agents_by_contract, cost_standing, figure, refusals_by_agent
from rosterkit.views.verdict import rule_results, verdict

OF_EVERYONE = ("coverage", "service", "deadline")
MOST_LISTED = 500
MOST_KEYS_SHOWN = 40
SHARES_IN_A_TABLE = 20


def page(board: Board) -> str:
    title = f"Roster{f' of {board.agent}' if board.agent else ''}, {board.plan.dates}"
    sections = {"Roster": _roster(board)}
    if board.agent is not None and board.used:
        sections["Times and breaks"] = _diary(board)
    if board.tallies:
        sections["Need by shift"] = _by_shift(board)
    if (balance := board.balance) is not None:
        sections["Cover by day"] = daily_charts(board, balance) + HATCH
        if balance.cover is not None:
            slot = hours_text(balance.slots(MOST_SLOTS).starts.step)
            sections["Surplus and shortfall"] = (
                f"<p class=key>Agents spare (+) or short (−) at the worst minute, or ? if not "
                f"judged. Each column is {slot}.</p>{heat_map(board, balance)}"
            )
    style = ""
    if board.queues:
        from rosterkit.views.page_queues import STYLE, queue_sections

        sections, style = sections | queue_sections(board, board.queues), STYLE
    if board.roster.agents:
        sections["Shares"] = _shares(board)
    if board.contracts:
        mix = board.mix and f"<p class=key>The mix chosen: {escaped(board.mix)}.</p>"
        sections["Contracts"] = mix + _listing(agents_by_contract(board.contracts))
    if board.refused:
        sections["Requests not granted"] = _listing(refusals_by_agent(board.refused))
    sections["Rules"] = _rules(board)
    style += "".join(
        f".c{colour}{{background:#{colour}{';color:#fff' if colour == NIGHT_COLOUR else ''}}}\n"
        for colour in dict.fromkeys(board.colours)
    )
    state = "valid" if board.audit["valid"] else "invalid"
    if board.audit["valid"] and board.audit["unjudged"]:
        state = "unsure"
    lead = f'<p class="verdict {state}">{verdict(board.audit)}</p>\n'
    return document(
        title, lead + ("" if board.agent else figures(_headlines(board))), sections, style
    )


def _headlines(board: Board) -> Iterator[tuple[str, str, str]]:
    plan, balance, agents = board.plan, board.balance, len(board.roster.agents)
    yield "Headcount", f"{agents:,}", counted(len(board.worked.duty), "shift")
    if board.fte is not None:
        yield "FTE", figure(board.fte), "paid hours over a full-timer’s"
    bounds = [plan.bound["best"]] if plan.bound else []
    bounds += [plan.solution["lower_bound"]] if plan.solution else []
    if board.costed:
        yield "Cost", figure(board.costed["cost"]), cost_standing(board.costed)
    elif bounds and not (board.queues and board.queues.is_shared):
        proven = board.audit["valid"] and agents == max(bounds)
        remark = "met: a proven minimum" if proven else "full cover takes at least this"
        yield "Lower bound", f"{max(bounds):,}", remark
    if tallies := [tally for days in board.tallies.values() for tally in days.values()]:
        judged = [(t.required, t.spare) for t in tallies if t.spare is not None]
        needed = f"of {sum(required for required, _ in judged):,} required"
        if "coverage" in board.audit["unjudged"]:
            needed += "; not all were judged"
        yield "Shifts unfilled", f"{sum(max(0, -spare) for _, spare in judged):,}", needed
    if balance is None:
        return
    if balance.cover is not None:
        level, goal = balance.service_level(), balance.cover.demand.goal
        if level is not None and goal is not None:
            yield "Expected service level", f"{level:.1%}", f"target {target_text(goal)}"
        needed = f"of {balance.need.sum() / 60:,.0f} required"
        if "coverage" in board.audit["unjudged"]:
            needed += "; not all were judged"
        yield "Agent-hours short", agent_hours(balance.short_minutes), needed
    if board.queues and (backlogs := board.queues.backlogs.values()):
        late = sum(backlog.late.sum() for backlog in backlogs)
        due = sum(backlog.work.owed.sum() for backlog in backlogs)
        yield "Agent-hours late", agent_hours(late), f"of {due / 60:,.0f} of work due"
    if all(isinstance(duty, Shift) for duty in board.used):
        yield "Agent-hours at work", f"{balance.heads.sum() / 60:,.0f}", "inside the period"


def _label(duty: Duty) -> str:
    """Bare times, and a family and its start, take two lines. Any other name stays whole."""
    label = escaped(duty_label(duty))
    if isinstance(duty, str):
        return label
    if duty.family:
        return f"{escaped(duty.family)}<br>{clock_text(duty.start)}"
    return label if duty.name else label.replace("-", "-<br>")


def _roster(board: Board) -> str:
    roster = board.roster
    content = dict(enumerate(map(_label, roster.duties))) | {OFF: "·", LEAVE: "leave"}
    kind = {n: f"c{colour}" for n, colour in enumerate(board.colours)}
    kind |= {OFF: "off", LEAVE: "leave"}
    tips = {n: f' title="{tip}"' for n, d in enumerate(roster.duties) if (tip := particulars(d))}
    plain = {
        code: f"<td class={kind[code]}{tips.get(code, '')}>{content[code]}" for code in content
    }
    rows = [[plain[code] for code in codes] for codes in roster.grid.tolist()]
    for (row, day), violations in board.marks.items():
        codes = [roster.grid[row, day], *board.doubles.get((row, day), ())]
        why = "&#10;".join(escaped(violation["message"]) for violation in violations)
        if codes[0] in tips:
            why += f"&#10;{particulars(roster.duties[codes[0]])}"
        rules = " ".join(dict.fromkeys(violation["rule"] for violation in violations))
        rows[row][day] = (
            f'<td class="{kind[codes[0]]} broken" title="{why}">'
            f"{'<br>'.join(content[code] for code in codes)}<mark>! {rules}</mark>"
        )

    only = ""
    if board.marks and board.agent is None:
        only = "<input type=checkbox id=only><label for=only>Only agents with violations</label>"
    return (
        only
        + "".join(_grid(board, rows, block) for block in blocks_of(board))
        + _holidays(board)
        + _legend(board)
    )


def _holidays(board: Board) -> str:
    keys = "".join(
        f"<span><i class={kind}></i>{day:%m-%d} {escaped(label)}</span>"
        for day, kind, label in zip(board.dates, board.kinds, board.labels, strict=True)
        if label
    )
    return keys and f"<p class=key>{keys}</p>"


def _grid(board: Board, rows: list[list[str]], days: range) -> str:
    faulty = {row for row, day in board.marks if day in days}
    body = "\n".join(
        f"<tr{' class=faulty' if row in faulty else ''}><th scope=row>{escaped(agent)}"
        + "".join(rows[row][days.start : days.stop])
        for row, agent in enumerate(board.roster.agents)
    )
    totals = "".join(f"<td>{total}" for total in board.works[:, days].sum(axis=0))
    foot = "" if board.agent else f"<tfoot><tr><th scope=row>At work{totals}"
    return by_dates(board, days, body + foot)


def _by_shift(board: Board) -> str:
    key = (
        "<p class=key><span>Agents on the shift / required.</span><span><i class=short2></i>short "
        "(!)</span><span><i class=spare2></i>spare</span><span>? not judged</span>"
        "<span>· no demand</span></p>"
    )
    return key + entries_by_date(board, list(board.tallies.items()))


def _listing(texts: dict[str, str]) -> str:
    rows = "".join(f"<tr><th scope=row>{escaped(a)}<td>{escaped(b)}" for a, b in texts.items())
    return f"<div class=scroll tabindex=0><table class=rules>{rows}</table></div>"


def _legend(board: Board) -> str:
    """A key for each shift, or one for a whole family. A long list is folded away."""
    colour_of = dict(zip(board.roster.duties, board.colours, strict=True))
    variants: dict[tuple[str, str], list[Duty]] = {}
    families: dict[str, list[Shift]] = {}
    for duty in board.used:
        if isinstance(duty, Shift) and duty.family:
            families.setdefault(duty.family, []).append(duty)
            continue
        named = isinstance(duty, Shift) and duty.name
        times = span_text((duty.start, duty.end)) if isinstance(duty, Shift) and named else ""
        variants.setdefault((duty_label(duty), times), []).append(duty)
    keys = []
    for family, members in sorted(families.items()):
        length = hours_text(members[0].end - members[0].start)
        keys.append(
            f"<span><b class=family>{escaped(family)}</b>{length} from the time shown</span>"
        )
    for (label, times), (duty, *others) in variants.items():
        breaks = breaks_text(duty) if isinstance(duty, Shift) else ""
        detail = ", ".join(
            filter(None, [times, "breaks vary" if others else breaks and f"break {breaks}"])
        )
        keys.append(f"<span><b class=c{colour_of[duty]}>{escaped(label)}</b>{detail}</span>")
    legend = f'<p class="key shifts">{"".join(keys)}<span><b class=off>·</b>day off</span></p>'
    if len(keys) > MOST_KEYS_SHOWN:
        return f"<details><summary>The times of {len(keys):,} shifts</summary>{legend}</details>"
    return legend


def _diary(board: Board) -> str:
    rows = "".join(
        f"<tr><th scope=row>{day}<td>{escaped(duty_label(duty))}<td>{particulars(duty)}"
        + (turns and f"<td>{escaped(turns)}")
        for day, duty, turns in board.diary()
    )
    return f"<table class=rules>{rows}</table>"


def _shares(board: Board) -> str:
    shares = board.shares()
    spreads = "".join(
        f"<span><b>{name}</b> {counts.min()}"
        f"{f' to {counts.max()}' if counts.max() > counts.min() else ''}</span>"
        for name, counts in shares.items()
    )
    columns = []
    for counts in shares.values():
        top = max(1, counts.max())
        columns.append([f'<td style="--share:{100 * n // top}%">{n}' for n in counts.tolist()])
    rows = [
        f"<tr><th scope=row>{escaped(agent)}{''.join(cells)}"
        for agent, *cells in zip(board.roster.agents, *columns, strict=True)
    ]
    head = "".join(f"<th scope=col>{name}" for name in ["Agent", *shares])
    size = min(SHARES_IN_A_TABLE, max(8, -(-len(rows) // 3)))
    tables = "\n".join(
        f"<table><thead><tr>{head}<tbody>{''.join(rows[n : n + size])}</table>"
        for n in range(0, len(rows), size)
    )
    return f'<p class=key>{spreads}</p><div class="scroll shares" tabindex=0>{tables}</div>'


def _rules(board: Board) -> str:
    results = rule_results(board.plan, board.audit)
    if board.agent is not None:
        results = [result for result in results if result.rule not in OF_EVERYONE]
    rows = "".join(
        f"<tr{' class=faulty' if r.messages else ''}><th scope=row>{r.rule}"
        f"<td>{escaped(r.meaning)}<td>{r.outcome}"
        for r in results
    )
    parts = [f"<table class=rules>{rows}</table>"]
    lists = {f"{result.rule}: {result.meaning}": result.messages for result in results}
    for heading, texts in (lists | {"Notes": board.audit["notes"]}).items():
        items = "".join(f"<li>{escaped(text)}" for text in texts[:MOST_LISTED])
        if len(texts) > MOST_LISTED:
            items += f"<li>And {len(texts) - MOST_LISTED:,} more, which the workbook lists."
        if items:
            parts.append(f"<h3>{escaped(heading)}</h3><ul>{items}</ul>")
    return "\n".join(parts)
