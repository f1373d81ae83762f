"""Describe the public surface of the installed package.

    python tests/released_surface.py > tests/data/surface_VERSION.json

Run it once at each release. `test_released_surface.py` holds every later version to those files.
"""

import dataclasses
import inspect
import json

import typer
from typer.testing import CliRunner

import chy_symbolic
from chy_symbolic import Process, certify_rank, squared
from chy_symbolic.cli.main import app

_POINT = {"1,2": 2, "2,3": 3}
_MOMENTA = {"masses": [4], "momenta": [[-4, 0, 0, 0], [-4, 0, 0, 4], [2, 2, 0, 0], [6, -2, 0, -4]]}
# How objects are frozen and pickled is no part of the promise.
_MACHINERY = ("__delattr__", "__setattr__", "__reduce__")


def parameters(function):
    """Each parameter's kind, default and place."""
    found = {}
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        default = getattr(p.default, "__name__", repr(p.default))
        found[p.name] = f"{p.kind.name} {default}" + f" at {place}" * (p.kind != p.KEYWORD_ONLY)
    return found


def members(cls):
    found = {"is a": {x.__name__: "" for x in cls.__mro__ if x.__name__ in chy_symbolic.__all__}}
    found["is a"] |= {
        x.__name__: "" for x in cls.__mro__ if x.__module__ in ("builtins", "collections.abc")
    }
    for name, member in inspect.getmembers(cls):
        owner = getattr(getattr(member, "fget", member), "__module__", None) or ""
        is_special = name.startswith(("__", "_repr_"))
        if not owner.startswith("chy_symbolic") or (name[0] == "_" and not is_special):
            continue
        if name in _MACHINERY:
            continue
        # Users make only these; the other classes are results.
        if name != "__init__" or cls.__name__ in ("Process", "Point", "WordSum"):
            found[name] = "property" if isinstance(member, property) else parameters(member)
    if dataclasses.is_dataclass(cls):
        found |= {x.name: "property" for x in dataclasses.fields(cls) if x.name[0] != "_"}
    return found


def commands():
    group = typer.main.get_command(app)
    return {
        name: {
            flag: f"{p.default!r}, {p.nargs} value(s)" for p in command.params for flag in p.opts
        }
        for name, command in {"": group, **group.commands}.items()
    }


def keys(value):
    if isinstance(value, dict):
        return {key: keys(x) for key, x in value.items()}
    return keys(value[0]) if isinstance(value, list) and value else {}


def json_keys():
    process = Process(4, 1)
    results = {
        "matrix": process.coefficients(),
        "integrand": process.integrand(),
        "cyclic factor": process.cyclic_factor(1324),
        "elimination": process.eliminate(),
        "parametrisation": Process(6).eliminate(),
        "certificate": certify_rank([process]),
        "solutions": process.solve(at=_POINT),
        "amplitudes": process.amplitude(1234, at=_MOMENTA),
        "verification": process.verify(),
        "identity": process.verify(symbolic=True),
        "poles": Process(6, 3).right_inverse(inverse="recursive").poles(),
        "sum": process.sum_formula(process.parke_taylor(1234), process.parke_taylor(1234)),
        "brackets": process.amplitude(1234, "+-+-"),
        "colour": process.colour_factors(),
        "squared": squared("examples/events.lhe"),
        "double-ordered": process.double_ordered(),
        "KLT kernel": process.klt_kernel(),
        "KLT integrand": process.klt_integrand(),
        "numerators": process.numerators(),
        "gravity": process.gravity("+-+-"),
        "comparison": process.formula("s_12").compare("s_13"),
    }
    found = {name: keys(json.loads(x.export("json"))) for name, x in results.items()}
    runner = CliRunner()
    for name, arguments in {
        "words": "basis -n 4",
        "rank at a point": "rank --at examples/six_point.json",
        "point": "point -n 4 -q 1 --massive",
        "values": "solve --at examples/spinors.json --values J --sectors",
        "gravity at a point": "gravity --at examples/spinors.json -q 0 --helicities --+++",
    }.items():
        found[name] = keys(json.loads(runner.invoke(app, f"{arguments} --format json").stdout))
    return found


def surface():
    public = {name: getattr(chy_symbolic, name) for name in chy_symbolic.__all__}
    python = {
        name: (members if inspect.isclass(x) else parameters)(x) for name, x in public.items()
    }
    return {"python": python, "commands": commands(), "json": json_keys()}


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
