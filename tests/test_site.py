"""The built manual is highlighted and typeset, and works from disk with no network."""

import html
import inspect
import json
import os
import re
import subprocess
import sys
from html.parser import HTMLParser
from importlib.util import find_spec
from operator import attrgetter
from urllib.parse import urlsplit

import pytest
from helpers import ROOT

import chy_symbolic

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not find_spec("material") and not os.environ.get("CI"), reason="needs the extra dev"
    ),
]


class Addresses(HTMLParser):
    """This collects what a page loads, and where its plain links lead."""

    def __init__(self, text):
        super().__init__()
        self.loaded, self.linked = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        found = [urlsplit(x) for key, x in attributes if key in ("href", "src")]
        (self.linked if tag == "a" else self.loaded).extend(found)


def letters(text):
    return re.sub(r"[\s`]", "", text)


def test_the_site_is_whole_and_needs_no_network(tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    subprocess.run(command, cwd=ROOT, check=True)

    # Only a server shows the page 404.
    pages = {x.stem: x.read_text("utf-8") for x in tmp_path.glob("*.html") if x.stem != "404"}
    assert set(pages) == {x.stem for x in (ROOT / "docs").glob("*.md")} | {"changelog"}
    for name, text in pages.items():
        page = Addresses(text)
        assert page.loaded and not any(x.netloc for x in page.loaded), name
        local = [x.path for x in page.loaded + page.linked if x.path and not x.netloc]
        assert all((tmp_path / x).is_file() for x in local), name
    for sheet in tmp_path.rglob("*.css"):
        assert not re.search(r"""@import|url\(["']?(https?:|//)""", sheet.read_text("utf-8"))

    assert '<span class="kn">import</span>' in pages["tutorial"]
    assert "<math" in pages["tutorial"] and "<mtable" in pages["kernel"]
    # From disk, a browser can load the index only as a script.
    script = (tmp_path / "search" / "search_index.js").read_text("utf-8")
    sections = json.loads(script.partition("=")[2])["docs"]
    assert any("--vanish" in x["text"] for x in sections if x["location"].startswith("commands"))

    # Markdown has taken nothing in a docstring, such as <ij> or K_w*, for markup.
    shown = letters(html.unescape(re.sub("<[^>]*>", "", pages["api"])))
    names = re.findall(r"<h3 [^>]*>(?:class )?([\w.]+)", pages["api"])
    assert "Process.amplitude" in names
    for name in names:
        prose = inspect.getdoc(attrgetter(name)(chy_symbolic)).partition(">>>")[0]
        assert letters(prose.replace("\n- ", "")) in shown, name
