"""The help, the manual and the docs agree with the program, and their examples work."""

import re
import shutil
import subprocess
from pathlib import Path

import click
import pytest

from rosterkit.cli.main import COMMANDS, group
from tests.processes import ROOT, environment, path_with_rosterkit

PAGES = sorted((ROOT / "man").iterdir())
DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNS_A_COMMAND = re.compile(rf"(?<![/\w])rosterkit ({'|'.join(COMMANDS)})\b")
ESCAPES = {
    "-": "-",
    "e": "\\",
    "\\": "\\",
    "(rs": "\\",
    "(aq": "'",
    "(dq": '"',
    "(ti": "~",
    "&": "",
}


def plain(roff):
    roff = re.sub(r"\\f[BIRP]", "", roff)
    return re.sub(r"\\(\(..|.)", lambda match: ESCAPES.get(match[1], match[0]), roff)


def sections(page):
    _, *parts = re.split(r'^\.SH "?(.*?)"?\n', page.read_text(encoding="utf-8"), flags=re.M)
    return dict(zip(parts[::2], map(plain, parts[1::2]), strict=True))


def documented(page):
    """Each option that has an entry under OPTIONS, with the text of that entry."""
    text = sections(ROOT / "man" / page)["OPTIONS"]
    return {
        option: entry
        for entry in re.split(r"^(?=\.TP.*\n\S* ?-)", text, flags=re.M)[1:]
        for tag in re.findall(r"^\.T[PQ].*\n(.*)", entry, flags=re.M)
        for option in re.findall(r"(?<![\w-])--?[a-z][-a-z]*", tag)
    }


def offered(command):
    context = click.Context(command, help_option_names=["-h", "--help"])
    options = (p for p in command.get_params(context) if isinstance(p, click.Option))
    return {name: option for option in options for name in option.opts}


def examples(path):
    """Each example with the words that lead up to it."""
    if path.suffix == ".md":
        text, block = path.read_text(encoding="utf-8"), r"(.*?)^```sh\n(.*?)^```"
    else:
        text, block = sections(path).get("EXAMPLES", ""), r"(.*?)^\.(?:EX|nf)\n(.*?)^\.(?:EE|fi)"
    found = re.findall(block, text, flags=re.M | re.S)
    return [(lead, code) for lead, code in found if RUNS_A_COMMAND.search(code)]


@pytest.mark.parametrize("name", COMMANDS)
def test_help_and_manual_list_the_same_options(name):
    options = offered(group.get_command(None, name))
    own = documented(f"rosterkit-{name}.1")
    entries = documented("rosterkit.1") | own
    assert options.keys() - entries.keys() == set(), "missing from the manual"
    assert own.keys() - options.keys() == set(), "missing from the command"
    for flag, option in options.items():
        words = [*getattr(option.type, "choices", ())]
        if option.show_default is True:
            words.append(str(option.default))
        text = entries[flag]
        for other in re.findall(r"(rosterkit-\w+) \(1\)", text):
            text += documented(f"{other}.1").get(flag, "")
        assert [word for word in words if word not in text] == [], flag


def test_the_main_page_has_every_command_and_only_shared_options():
    shared = offered(group) | offered(group.get_command(None, "heuristic"))
    assert documented("rosterkit.1").keys() == shared.keys()
    listed = sections(ROOT / "man/rosterkit.1")["COMMANDS"]
    assert dict(re.findall(r"rosterkit-(\w+) \(1\)\n(.*)", listed)) == COMMANDS


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_a_full_page(name):
    page = ROOT / f"man/rosterkit-{name}.1"
    assert {"NAME", "SYNOPSIS", "DESCRIPTION", "OPTIONS", "EXIT STATUS"} <= sections(page).keys()
    assert any(f"rosterkit {name}" in code for _, code in examples(page))


@pytest.mark.skipif(not shutil.which("groff"), reason="groff is not installed")
@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_pages_typeset_without_warnings(page):
    command = ["groff", "-Kutf8", "-Tutf8", "-t", "-man", "-ww", "-z", page]
    result = subprocess.run(command, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("path", [p for p in PAGES + DOCS if examples(p)], ids=lambda p: p.name)
def test_shell_examples_work(samples, tmp_path, path):
    """They run in order, in samples/. One may exit 1 only if the words before it say so."""
    log = tmp_path / "statuses"
    variables = environment(PATH=path_with_rosterkit(tmp_path, f"echo $status >>'{log}'"))
    for lead, code in examples(path):
        log.write_text("")
        result = subprocess.run(
            ["bash", "-c", code], env=variables, stdin=subprocess.DEVNULL, capture_output=True
        )
        statuses = {result.returncode, *map(int, log.read_text().split())} - {0, 141}
        failure = f"{code}\n{result.stderr.decode()}"
        may_fail = re.search(r"(exits|status is)\s+1|faulty", lead + code)
        assert statuses <= ({1} if may_fail else set()), failure
        assert b"error:" not in result.stderr, failure


@pytest.mark.parametrize("path", DOCS, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", path.read_text(encoding="utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_the_python_example_works(samples):
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    (code,) = re.findall(r"^```python\n(.*?)^```", text, flags=re.M | re.S)
    exec(code, {})
    assert Path("roster.csv").read_text().startswith("agent,date,shift")
