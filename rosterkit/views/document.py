"""What every HTML report shares: one file, with no script and nothing to fetch."""

import html
import re
from collections.abc import Iterable, Mapping
from importlib.resources import files

from rosterkit.formats.text import terminal_safe


def escaped(text: str) -> str:
    return html.escape(terminal_safe(text))


def document(title: str, lead: str, sections: Mapping[str, str], style: str = "") -> str:
    """The title and the sections' names are text, and the rest is HTML."""
    ids: dict[str, str] = {}
    for name in sections:
        word = re.sub("[^a-z].*", "", name.lower(), flags=re.DOTALL)
        ids[name] = word if word and word not in ids.values() else f"part{len(ids)}"
    links = "".join(f'<a href="#{ids[name]}">{escaped(name)}</a>' for name in sections)
    body = "\n".join(
        f"<section id={ids[name]}><h2>{escaped(name)}</h2>\n{content}</section>"
        for name, content in sections.items()
    )
    style = files("rosterkit.views").joinpath("page.css").read_text(encoding="utf-8") + style
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escaped(title)}</title>\n<style>\n{style}</style></head><body>\n"
        f"<header><h1>{escaped(title)}</h1><nav>{links}</nav></header>\n"
        f"{lead}\n{body}\n</body></html>\n"
    )


def figures(headlines: Iterable[tuple[str, str, str]]) -> str:
    """Each is a name, a figure and a remark."""
    items = (f"<div><dt>{a}<dd><b>{b}</b><small>{c}</small></div>" for a, b, c in headlines)
    return f"<dl class=figures>{''.join(items)}</dl>"
