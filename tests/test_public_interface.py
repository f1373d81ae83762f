"""Every public function names its result's type, and is documented with an example."""

import inspect
import runpy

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


def test_every_method_has_an_example():
    methods = [f for f, member in FUNCTIONS.items() if member is f and f.__name__[0] != "_"]
    assert len(methods) > 45 and [f.__qualname__ for f in methods if ">>>" not in f.__doc__] == []


@pytest.mark.parametrize("operation", ["rewrite", "evaluate", "subs", "diff"])
def test_an_operation_on_a_matrix_gives_a_matrix(operation):
    argument = {"rewrite": "momenta", "diff": "s_1_2"}.get(operation, {"s_1_2": 1, "s_2_3": 2})
    result = getattr(chy_symbolic.Process(4).kernel(), operation)(argument)
    assert type(result) is chy_symbolic.WordMatrix


def test_the_typed_example_runs(capsys):
    runpy.run_path(str(ROOT / "examples" / "typed_script.py"), run_name="__main__")
    assert capsys.readouterr().out.splitlines()[0] == "Matrix([[825/2]])"
