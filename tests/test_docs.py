"""Every example in the README, the docs and the notebooks runs."""

import doctest
import os
import pkgutil
import re
import runpy
import shlex
import shutil
import subprocess

import pytest
from helpers import ROOT, SCRIPTS, chy, slow

from chy_symbolic import Point, Process

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LONG_RUNNING = {"api.md", "rank.md", "recipes.md", "double-copy.md", "scattering.md"}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name in ("examples", "docs/certificates"):
        shutil.copytree(ROOT / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "page", [slow(x) if x.name in LONG_RUNNING else x for x in PAGES], ids=lambda page: page.name
)
def test_examples(page, folder):
    def blocks(language):
        return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)

    session = doctest.DocTestParser().get_doctest(
        "\n".join(blocks("pycon")), {}, page.name, None, 0
    )
    assert not doctest.DocTestRunner().run(session).failed
    for line in "".join(blocks("sh")).splitlines():
        program, *arguments = shlex.split(line.removeprefix("./run "), comments=True)
        assert program in ("chy", "pytest")
        if program == "chy":
            assert chy(*arguments, cwd=folder).returncode == 0, line
    for text in blocks("json"):
        (folder / "point.json").write_text(text)
        assert Point("point.json").points >= 4


def test_the_recipes_for_other_programs(folder):
    text = (ROOT / "docs" / "recipes.md").read_text("utf-8")
    form, mathematica, latex = (
        re.search(rf"```{x}\n(.*?)```", text, re.DOTALL)[1]
        for x in ("form", "mathematica", "latex")
    )
    c = Process(6, 3).coefficients(inverse="recursive")
    c.save("c.frm")
    (folder / "main.frm").write_text(form)
    run = subprocess.run([SCRIPTS / "form", "-q", "main.frm"], capture_output=True, text=True)
    assert run.returncode == 0 and "c142365x134256 =" in run.stdout
    # Mathematica itself is not free, so only the name is checked.
    assert re.search(r"Factor\[(\w+)\]", mathematica)[1] + " = " in c.export("mathematica")
    if shutil.which("pdflatex") or os.environ.get("CI"):
        c.save("c.tex", "latex-math", width="12cm")
        start = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
        (folder / "paper.tex").write_text(start + latex + r"\end{document}")
        subprocess.run(
            ["pdflatex", "-interaction=batchmode", "-halt-on-error", "paper.tex"], check=True
        )
        assert "Overfull" not in (folder / "paper.log").read_text()


def test_generated_pages_are_current(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs")
    for name, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]().items():
        # The layout of --help differs between versions of Typer.
        if name == "commands.md":
            saved = (ROOT / "docs" / name).read_text("utf-8")
            assert set(re.findall(r"--[a-z-]+|chy [a-z-]+", saved)) == set(
                re.findall(r"--[a-z-]+|chy [a-z-]+", text)
            )
        else:
            assert (ROOT / "docs" / name).read_text("utf-8") == text, "run docs/generate.py"


def test_the_map_of_the_paper_names_real_functions():
    names = re.findall(r"`(\w+\.\w+\.[\w.]+)`", (ROOT / "docs" / "paper.md").read_text("utf-8"))
    assert len(names) > 25
    assert all(pkgutil.resolve_name(f"chy_symbolic.{name}") for name in names)


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem
)
def test_notebooks(path, folder):
    import nbclient
    import nbformat

    (folder / "notebooks").mkdir()
    notebook = nbformat.read(path, as_version=4)
    nbclient.execute(notebook, cwd=folder / "notebooks", timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert path.stat().st_size < 150_000
