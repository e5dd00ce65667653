"""The package as a whole: its layers, its public names, and installing it."""

import ast
import configparser
import inspect
import json
import re
import shutil
import site
import subprocess
import sys
import venv

import pytest

import rosterkit
from rosterkit.cli.main import COMMANDS
from tests.processes import ROOT, environment

MIDDLE = {"forecasting", "queueing", "solve", "audit", "formats", "views"}
MAY_IMPORT = {
    "model": set(),
    "forecasting": {"model"},
    "native": {"model"},
    "queueing": {"model", "native"},
    "formats": {"model"},
    "solve": {"model", "native", "queueing"},
    "audit": {"model", "queueing"},
    "views": {"model", "queueing", "audit", "formats"},
    "commands": {"model", "native", *MIDDLE},
    "cli": {"model", "commands", *MIDDLE},
}


def nodes(folder):
    for path in sorted((ROOT / "rosterkit" / folder).rglob("*.py")):
        yield from ast.walk(ast.parse(path.read_bytes()))


def imports(folder):
    for node in nodes(folder):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}".split(".") for alias in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    used = {name[1] for name in imports(layer) if name[0] == "rosterkit"}
    assert used - {layer, "__version__"} <= MAY_IMPORT[layer]


@pytest.mark.parametrize("layer", sorted(MAY_IMPORT.keys() - {"cli"}))
def test_the_library_never_prints_or_exits(layer):
    called = {ast.unparse(node.func) for node in nodes(layer) if isinstance(node, ast.Call)}
    assert not called & {"print", "exit", "sys.exit", "sys.stdout.write", "sys.stderr.write"}
    assert "click" not in {name[0] for name in imports(layer)}


def test_everything_imported_is_a_declared_dependency():
    settings = configparser.ConfigParser()
    settings.read(ROOT / "setup.cfg")
    required = settings["options"]["install_requires"].replace("-", "_")
    declared = set(re.findall(r"^\w+", required, flags=re.M))
    imported = {name[0] for name in imports("")} - sys.stdlib_module_names - {"rosterkit"}
    assert imported <= declared


def test_public_names_are_loadable_typed_and_documented():
    text = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    source = (ROOT / "rosterkit/__init__.py").read_text()
    assert set(re.findall(r"import (\w+) as \1", source)) == set(rosterkit.__all__) >= set(COMMANDS)
    for name in rosterkit.__all__:
        assert getattr(rosterkit, name).__name__ == name
        assert f"`{name}" in text
    for name, arguments in re.findall(r"`([a-z_]+)\((.*?)\)`", text):
        parameters = inspect.signature(getattr(rosterkit, name)).parameters
        assert set(re.findall(r"(\w+)=", arguments)) <= parameters.keys()


def test_files_round_trip(samples):
    plan = rosterkit.Plan(
        demand=rosterkit.read_demand("demand.csv"),
        roster=rosterkit.read_roster("faulty-roster.csv"),
        team=rosterkit.read_team("team.csv"),
        leave=rosterkit.read_leave("leave.csv"),
        rules=rosterkit.read_rules("rules.toml"),
    )
    rosterkit.write_plan(plan, "plan.json")
    again = rosterkit.read_plan(samples / "plan.json")
    rosterkit.write_roster(again, "again.csv")
    assert (again.team, again.leave, len(again.team)) == (plan.team, plan.leave, 20)
    assert again.rules == rosterkit.read_rules("tw")  # The sample's rules happen to be these.
    assert (samples / "again.csv").read_text() == (samples / "faulty-roster.csv").read_text()


def succeed(*command, **options):
    result = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_installed_outside_the_checkout(samples, tmp_path, route):
    source, home = tmp_path / "source", tmp_path / "venv"
    for name in ("rosterkit", "man"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.cfg", "pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    shipped = [p.relative_to(source) for p in (source / "rosterkit").rglob("*") if p.is_file()]
    variables = {k: v for k, v in environment().items() if not k.startswith(("PYTHON", "GIT_"))}
    pip = (sys.executable, "-m", "pip", "--disable-pip-version-check")
    if route == "wheel":
        succeed(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, source, env=variables)
        (target,) = tmp_path.glob("*.whl")
    else:
        if not shutil.which("git"):
            pytest.skip("git is not installed")
        git = ("git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.com")
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Snapshot"]):
            succeed(*git, *step, env=variables)
        target = f"git+{source.as_uri()}"
    venv.create(home, symlinks=True)
    succeed(*pip, "--python", home / "bin/python", "install", "--no-deps", target, env=variables)
    # Borrow the dependencies that are already here, to save fetching them again.
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    shutil.rmtree(source)

    variables["PATH"] = f"{home / 'bin'}:{variables['PATH']}"
    pipeline = (
        "rosterkit staff calls.csv --aht 197s --patience 207s --target 85% "
        "| rosterkit bound --shifts shifts.csv | rosterkit exact | rosterkit check"
    )
    assert json.loads(succeed("sh", "-c", pipeline, env=variables))["audit"]["valid"]
    assert [path for path in shipped if not (packages / path).exists()] == []
    pages = {f"man1/rosterkit-{name}.1" for name in COMMANDS}
    manual = home / "share/man"
    installed = {str(path.relative_to(manual)) for path in manual.glob("*/*")}
    assert installed == {*pages, "man1/rosterkit.1", "man5/rosterkit.5"}
    if shutil.which("man"):
        variables.pop("MANPATH", None)
        assert succeed("man", "-w", "rosterkit-exact", env=variables).startswith(str(manual))
