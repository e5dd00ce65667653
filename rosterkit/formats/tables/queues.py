"""Choosing among the queues of an export or a plan. They are pooled only on request."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from rosterkit.formats.layouts.headers import TOTAL
from rosterkit.formats.table import Table
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.units import plain
from rosterkit.model.arrays import Bools
from rosterkit.model.demand import AnyDemand, Demand
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note
from rosterkit.model.queues import pooled

D = TypeVar("D", bound=AnyDemand)
ROLES = ("queue", "channel")
Choice = str | Sequence[str] | None
"""What --queue says."""


def queue_key(name: str) -> str:
    """Names that differ only in case or spacing are of one queue."""
    return plain(name).casefold()


def wants_all(queue: Choice) -> bool:
    return "all" in _names(queue, set())


def wants_each(queue: Choice) -> bool:
    return "each" in _names(queue, set())


def names_some(queue: Choice) -> bool:
    return bool(_names(queue, set()).keys() - {"all", "each"})


def sole_queue(queue: Choice) -> str:
    """What --queue says, as a key that matches a queue if it names just that one."""
    return queue_key(queue if isinstance(queue, str) else ",".join(queue or ()))


def choose_queues(table: Table, queue: Choice, note: Note, can_part: bool = False) -> None:
    """Keep the rows of the queues named. A channel, such as voice or chat, is named likewise.

    `can_part` says that --queue each would do for this table.
    """
    roles = _filled_roles(table)
    if not roles:
        if names_some(queue) and not wants_all(queue):
            note(f"{table.sheet.place} has no column of queues, so --queue is not used.")
        return
    names = _known_names(queue, [text for role in roles for text in table.columns[role].texts])
    for role in roles:
        texts = _distinct(table.columns[role].texts)
        picked = _pick(texts, names, role, can_part)
        if len(texts) > 1:
            keys = set(map(queue_key, picked))
            others = ~table.columns[role].rewritten(queue_key).test(keys.__contains__)
            verb = "pooled the" if len(picked) > 1 else "only the"
            table.leave_out(others, f"{verb} {role}{'s' * (len(picked) > 1)} {some(picked)}")
        if not len(table):
            raise InputError("no row has both that queue and that channel: check --queue")


def pick_queues(texts: list[str], queue: Choice) -> tuple[list[str], bool]:
    """Those of a plan's queues that --queue names, and whether they stay apart, as by default."""
    names = _known_names(queue, texts) or {"all"}
    picked = texts if names == {"all"} else _pick(texts, names, "queue")
    return picked, not queue or wants_each(queue)


def chosen_demand(demand: D, queue: Choice) -> D | Demand:
    """A plan's demand, with the queues that --queue names."""
    if not (queue and isinstance(demand, Demand) and demand.queues):
        return demand
    names, apart = pick_queues(list(demand.queues), queue)
    return (Demand.of_queues if apart else pooled)({name: demand.queues[name] for name in names})


def select_queues(table: Table, queue: Choice, note: Note) -> str | None:
    """Keep the rows that --queue names. Under `each`, the role of the column that parts them."""
    if not wants_each(queue):
        choose_queues(table, queue, note, can_part=True)
        return None
    roles = _filled_roles(table)
    if not roles:
        note(f"{table.sheet.place} has no column of queues to keep apart.")
        return None
    columns = {role: table.columns[role].rewritten(queue_key) for role in roles}
    apart = next((role for role in roles if len(columns[role].texts) > 1), roles[0])
    table.columns[apart].refuse(~columns[apart].test(bool), "is no queue: name it")
    # Each queue takes the place of `all`, but a queue's several channels have to be chosen among.
    known = {key for column in columns.values() for key in column.texts}
    names = [name for key, name in _names(queue, known).items() if key != "each"]
    texts = _distinct(table.columns[apart].texts)
    pairs = set(zip(*(column.codes.tolist() for column in columns.values()), strict=True))
    if len(pairs) == len(texts):
        names.append("all")
    elif not {"all", *columns[apart].texts} & set(map(queue_key, names)):
        names += _pick(texts, {"all"}, apart)
    choose_queues(table, names, note)
    table.remarks[:] = [
        remark.replace("pooled", "kept apart", remark.startswith(f"pooled the {apart}"))
        for remark in table.remarks
    ]
    spelling = {queue_key(text): text for text in texts}
    table.columns[apart] = table.columns[apart].rewritten(lambda text: spelling[queue_key(text)])
    return apart


def queue_rows(table: Table, role: str) -> dict[str, Bools]:
    column = table.columns[role]
    return {name: column.codes == code for code, name in enumerate(column.texts)}


def split_queues(table: Table, queue: Choice, note: Note) -> dict[str, Table]:
    """A table for each queue. Any names beside `each` choose among queues and channels first."""
    apart = select_queues(table, queue, note)
    parts = {}
    for name, rows in (queue_rows(table, apart) if apart else {}).items():
        part = parts[name] = replace(table, remarks=[], used={})
        part.keep(rows)
    return parts


def _filled_roles(table: Table) -> list[str]:
    roles = [role for role in ROLES if role in table and any(table.columns[role].texts)]
    for role in roles:
        table.columns[role] = table.columns[role].filled_down()
    return roles


def _distinct(texts: list[str]) -> list[str]:
    return list({queue_key(text): text for text in texts}.values())


def _known_names(queue: Choice, texts: list[str]) -> set[str]:
    known = set(map(queue_key, texts))
    names = _names(queue, known)
    names.pop("each", None)
    if unknown := [names[key] for key in names if key not in known and key != "all"]:
        raise InputError(f"there is no queue {quoted(unknown[0])}: give --queue {some(texts, 20)}")
    return set(names)


def _pick(texts: list[str], names: set[str], role: str, can_part: bool = False) -> list[str]:
    parts = [text for text in texts if not TOTAL.search(text)] or texts
    picked = [text for text in texts if queue_key(text) in names - {"all"}]
    if not picked and len(parts) > 1 and "all" not in names:
        each = "keep them apart with --queue each, " if can_part and not names else ""
        raise InputError(
            f"it has {len(parts):,} {role}s, {some(parts, 20)}: {each}pick one with --queue NAME, "
            "or pool them with --queue all"
            + (", as in --queue Sales,voice or --queue each,voice" if names else "")
        )
    return picked or parts


def _names(queue: Choice, known: set[str]) -> dict[str, str]:
    """Each name as given, by its key. A queue's own name may hold a comma."""
    given = [queue] if isinstance(queue, str) else queue or ()
    parts = (part for n in given for part in ([n] if queue_key(n) in known else n.split(",")))
    return {queue_key(part): part for part in parts}
