"""Every public function names its result's type, and is documented with an example."""

import inspect
import re
import runpy
from collections import Counter
from dataclasses import fields, is_dataclass
from operator import attrgetter

import pytest
from helpers import ROOT

import chy_symbolic


def public_functions():
    for name in chy_symbolic.__all__:
        item = getattr(chy_symbolic, name)
        members = inspect.getmembers(item) if inspect.isclass(item) else [(name, item)]
        for key, member in members:
            function = getattr(member, "fget", member)
            is_ours = (getattr(function, "__module__", None) or "").startswith("chy_symbolic")
            if is_ours and (not key.startswith("_") or key == "__getitem__"):
                yield function, member


FUNCTIONS = dict(public_functions())


def test_no_result_is_any():
    returned = {f.__qualname__: str(f.__annotations__["return"]) for f in FUNCTIONS}
    assert len(returned) > 70 and [x for x in returned if "Any" in returned[x]] == []


def test_the_api_page_has_every_public_name_once_with_an_example():
    text = (ROOT / "docs" / "api.md").read_text("utf-8")
    entries = re.findall(r"^### (?:class )?(\S+)\n(.*?)(?=^#|\Z)", text, re.DOTALL | re.MULTILINE)
    listed = [attrgetter(name)(chy_symbolic) for name, _ in entries]
    public = {getattr(chy_symbolic, name) for name in chy_symbolic.__all__}
    public |= {member for f, member in FUNCTIONS.items() if f.__name__ != "__getitem__"}
    assert Counter(listed) == Counter(public), "mend docs/api_groups.py, and run docs/generate.py"
    for item, (name, entry) in zip(listed, entries, strict=True):
        assert "```pycon\n>>> " in entry, name
        for field in fields(item) if is_dataclass(item) else ():
            assert f"- `{field.name}` " in entry, name


@pytest.mark.parametrize("operation", ["rewrite", "evaluate", "subs", "diff"])
def test_an_operation_on_a_matrix_gives_a_matrix(operation):
    argument = {"rewrite": "momenta", "diff": "s_1_2"}.get(operation, {"s_1_2": 1, "s_2_3": 2})
    result = getattr(chy_symbolic.Process(4).kernel(), operation)(argument)
    assert type(result) is chy_symbolic.WordMatrix


def test_the_typed_example_runs(capsys):
    runpy.run_path(str(ROOT / "examples" / "typed_script.py"), run_name="__main__")
    assert capsys.readouterr().out.splitlines()[0] == "Matrix([[825/2]])"
