"""Opening a page in a real browser."""

import html
import json
import os
import re
import subprocess

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]
HOSTILE = '<img src=x onerror="document.title=1">&amp;</table>'
HELPERS = """
const all = query => [...document.querySelectorAll(query)];
const texts = query => all(query).map(node => node.innerText.replace(/\\s+/g, ' ').trim());
"""


def evaluate(browser, folder, page, script, width):
    """The value that a piece of JavaScript returns in the page."""
    file = folder / "report.html"
    probe = f"document.body.dataset.found = JSON.stringify((() => {{{HELPERS}{script}}})())"
    file.write_bytes(page + f"<script>{probe}</script>".encode())
    options = [f"--user-data-dir={folder / 'profile'}", f"--window-size={width},900"]
    command = [browser, *FLAGS, *options, "--dump-dom", file.as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    return json.loads(html.unescape(re.search('data-found="([^"]*)"', dom)[1]))
