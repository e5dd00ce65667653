"""The page's sections on queues: how each fares, and who works on what."""

from rosterkit.views.board import Board
from rosterkit.views.charts import daily_charts, heat_map
from rosterkit.views.document import escaped
from rosterkit.views.page_dates import blocks_of, by_dates, entries_by_date
from rosterkit.views.queues import Queues

SHORT_NAME = 3
STYLE = ".turns td,.turns tbody th{border-bottom:1px solid var(--line);vertical-align:top}\n"


def queue_sections(board: Board, queues: Queues) -> dict[str, str]:
    if board.agent is not None:
        if board.agent not in queues.skills:
            return {}
        return {"Skills and queues": f"<p>{escaped(queues.hours_text(board.agent))}</p>"}
    parts = [_totals(queues)] if queues.totals else []
    for table in board.queue_tables:
        parts.append(
            f"<h3>{escaped(table.title)}</h3><p class=key><span>{table.key}</span>"
            f"<span>! breaks a rule</span><span>? not judged</span></p>"
            + entries_by_date(board, table.rows)
        )
    if queues.balances:
        parts.append("<h3>Each queue through the day</h3>")
    for name, balance in queues.balances.items():
        parts.append(
            f"<details><summary>{escaped(name)}</summary>"
            f"{daily_charts(board, balance, queues.counted)}{heat_map(board, balance)}"
            "</details>"
        )
    sections = {"Queues" if queues.totals else "Over the day": "\n".join(parts)} if parts else {}
    if queues.is_shared:
        each = (escaped(f"{agent}: {queues.hours_text(agent)}") for agent in queues.skills)
        sections["Skills"] = f"<p>{'<br>'.join(each)}</p>"
    elif len(queues.names) > 1:
        sections["Who works on what"] = _turns(board, queues) + _hours(queues)
    return sections


def _totals(queues: Queues) -> str:
    head = "".join(f"<th scope=col>{name}" for name in queues.headings)
    rows = ""
    for totals in queues.totals:
        name, *cells = map(escaped, totals.texts())
        rows += f"<tr{' class=faulty' * bool(totals.short)}><th scope=row>{name}<td>"
        rows += "<td>".join(cells)
    basis = (
        "The queues share their agents, who count for each of their skills."
        if queues.is_shared
        else "The figures hold if agents stay on the queue that they are dealt."
    )
    return (
        f"<p class=key>Hours are agent-hours. {basis}</p><div class=scroll tabindex=0>"
        f"<table class=rules><thead><tr>{head}<tbody>{rows}</table></div>"
    )


def _short_names(names: list[str]) -> dict[str, str]:
    """Their first letters, or numbers where those would not tell them apart."""
    short = [name[:SHORT_NAME] for name in names]
    if len({text.casefold() for text in short}) < len(names):
        short = [str(number) for number in range(1, len(names) + 1)]
    return dict(zip(names, map(escaped, short), strict=True))


def _turns(board: Board, queues: Queues) -> str:
    short = _short_names(queues.names)

    def cell(agent: str, day: int) -> str:
        if not (turns := queues.turns.get((agent, board.dates[day]))):
            return "<td class=off>·"
        taken = "<br>".join(dict.fromkeys(short[turn.queue] for turn in turns))
        return f'<td title="{escaped(queues.turns_text(agent, board.dates[day]))}">{taken}'

    key = "".join(f"<span><b>{text}</b> {escaped(name)}</span>" for name, text in short.items())
    key += "<span>Point at a day to see its times.</span>"
    tables = "".join(
        by_dates(
            board,
            days,
            "\n".join(
                f"<tr><th scope=row>{escaped(agent)}{''.join(cell(agent, day) for day in days)}"
                for agent in queues.skills
            ),
        )
        for days in blocks_of(board)
    )
    return f"<p class=key>{key}</p><div class=turns>{tables}</div>"


def _hours(queues: Queues) -> str:
    head = "".join(f"<th scope=col>{escaped(name)}" for name in ["Agent", *queues.names])
    rows = "".join(
        f"<tr><th scope=row>{escaped(agent)}"
        + "".join(f"<td>{hours[q]:.1f}" if q in hours else "<td class=off>·" for q in queues.names)
        for agent, hours in queues.hours.items()
    )
    return (
        "<h3>Skills, and the hours on each</h3><p class=key>A dot is a skill that they lack.</p>"
        f"<div class=scroll tabindex=0><table class=rules><thead><tr>{head}<tbody>{rows}</table>"
        "</div>"
    )
