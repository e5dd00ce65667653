"""Choosing among the queues in one export. They are pooled only on request."""

from collections.abc import Sequence

from rosterkit.formats.layouts.headers import TOTAL
from rosterkit.formats.table import Table
from rosterkit.formats.text import quoted, some
from rosterkit.formats.values.units import plain
from rosterkit.model.errors import InputError
from rosterkit.model.notes import Note

ROLES = ("queue", "channel")


def wants_all(queue: str | Sequence[str] | None) -> bool:
    names = [queue] if isinstance(queue, str) else queue or ()
    return any(plain(name) == "all" for name in names)


def choose_queues(table: Table, queue: str | Sequence[str] | None, note: Note) -> None:
    """Keep the rows of the queues named. A channel, such as voice or chat, is named likewise."""
    roles = [role for role in ROLES if role in table and any(table.columns[role].texts)]
    for role in roles:
        table.columns[role] = table.columns[role].filled_down()
    known = {plain(text) for role in roles for text in table.columns[role].texts}
    names = _names(queue, known)
    if not roles:
        if names and not wants_all(queue):
            note(f"{table.sheet.place} has no column of queues, so --queue is not used.")
        return
    if unknown := [names[key] for key in names if key not in known and key != "all"]:
        texts = [text for role in roles for text in table.columns[role].texts]
        raise InputError(f"there is no queue {quoted(unknown[0])}: give --queue {some(texts, 20)}")
    for role in roles:
        _choose(table, role, set(names))
        if not len(table):
            raise InputError("no row has both that queue and that channel: check --queue")


def _choose(table: Table, role: str, names: set[str]) -> None:
    texts = list({plain(text): text for text in table.columns[role].texts}.values())
    parts = [text for text in texts if not TOTAL.search(text)] or texts
    picked = [text for text in texts if plain(text) in names - {"all"}]
    if not picked and len(parts) > 1 and "all" not in names:
        raise InputError(
            f"it has {len(parts):,} {role}s, {some(parts, 20)}: pick one with --queue NAME, or "
            "pool them with --queue all" + (", as in --queue Sales,voice" if names else "")
        )
    picked = picked or parts
    if len(texts) > 1:
        keys = set(map(plain, picked))
        table.keep(table.columns[role].test(lambda text: plain(text) in keys))
        pooled = "pooled the" if len(picked) > 1 else "only the"
        table.remarks.append(f"{pooled} {role}{'s' * (len(picked) > 1)} {some(picked)}")


def _names(queue: str | Sequence[str] | None, known: set[str]) -> dict[str, str]:
    """Each name as given, by its plain form. A queue's own name may hold a comma."""
    given = [queue] if isinstance(queue, str) else queue or ()
    parts = (part for n in given for part in ([n] if plain(n) in known else n.split(",")))
    return {plain(part): part for part in parts}
