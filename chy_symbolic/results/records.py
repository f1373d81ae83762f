"""Versioned JSON, written and read back."""

import json
import keyword
import re
from collections.abc import Mapping
from functools import cache

from ..algebra.fields import PrimeField
from ..errors import ChyError, check_choice, check_size, excerpt
from ..expressions.parsing import NAME, parse_expression
from ..expressions.printing import plain
from ..expressions.variables import IMAGINARY_UNIT, Role, Variable, entry_names
from ..files import FilePath, Record, read_record, stamp
from ..kinematics.invariants import is_invariant_of
from ..words.alphabet import Alphabet
from ..words.word import Letters
from .formulas import Formulas, Subject, Table

_LATEST_VERSION = 2
_MOST_POINTS = 12

# What the head of a free name means in a file. Version 1 has only the spelling to go by; version 2
# lists the user's symbols to which this does not apply.
_ADDED_IN_2 = ("Aext", "SA", "cA")
_ROLES = {"s": Role.INVARIANT, "m": Role.MASS, "pp": Role.PRODUCT, "z": Role.PUNCTURE}
_ROLES |= {"A": Role.AMPLITUDE} | dict.fromkeys(_ADDED_IN_2, Role.DEFINITION)
_ROLES |= dict.fromkeys([*"DFSGLUXYRk", "SG", "FFT", "Finv", "det", "minor"], Role.DEFINITION)


def dumps(record: Mapping[str, object]) -> str:
    """One key a line, and one line for each item of a list of lists or records."""

    def spell(value: object) -> str:
        if isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple | dict):
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    return (
        "{\n" + ",\n".join(f' "{key}": {spell(value)}' for key, value in record.items()) + "\n}\n"
    )


def table_json(table: Table) -> str:
    return dumps({**stamp(table.kind, 1), **table.record})


def formulas_json(formulas: Formulas) -> str:
    subject = formulas.subject
    symbols = [x for x in formulas.free_names if x.role is not _spelled(x).role]
    record = {
        **stamp("closed-form", 1),
        "kind": subject.kind,
        "points": formulas.points,
        "pairs": formulas.alphabet.pairs,
        **subject.settings(),
        "nested": formulas.nested,
        "prime": formulas.prime,
        "t": formulas.t and plain(formulas.t),
        "derivatives": formulas.derivatives,
        **({"general_sum": True} if formulas.general_sum else {}),
        **({"version": 2, "symbols": symbols} if symbols else {}),
        "definitions": [[name, plain(x)] for name, x in formulas.definitions],
    }
    if not formulas.rows:
        return dumps(record | subject.write(formulas, [(x, plain(y)) for x, y in formulas.results]))
    texts, width = [plain(x) for _, x in formulas.results], len(formulas.columns)
    entries = [texts[k : k + width] for k in range(0, len(texts), width)]
    return dumps(record | {"rows": formulas.rows, "columns": formulas.columns, "entries": entries})


def read_formulas(path: FilePath, subjects: Mapping[str, Subject]) -> Formulas:
    record = read_record(path, "closed-form", _LATEST_VERSION, megabytes=128)
    try:
        formulas = _formulas(record, subjects)
        _check_names(formulas)
    except ChyError as error:
        raise ChyError(f"{path} is damaged: {error}") from None
    except (KeyError, TypeError, ValueError) as error:
        raise ChyError(f"{path} is damaged: a field is missing or malformed ({error})") from None
    return formulas


def _formulas(record: Record, subjects: Mapping[str, Subject]) -> Formulas:
    kind, alphabet = record["kind"], Alphabet(record["points"], record["pairs"])
    check_size(alphabet.points, _MOST_POINTS, "a closed form", "no release writes such a file")
    check_choice("kind", kind, tuple(subjects))
    derivatives = tuple(map(_valid, record["derivatives"]))
    rows, columns = (tuple(map(alphabet.word, record.get(key, ()))) for key in ("rows", "columns"))
    if rows:
        if not columns or [len(row) for row in record["entries"]] != [len(columns)] * len(rows):
            raise ChyError("the entries do not fill the rows and columns")
        names = entry_names(kind, rows, columns)
        for order in range(1, len(derivatives) + 1):
            names = [name.derivative(order) for name in names]
        results = list(zip(names, (x for row in record["entries"] for x in row), strict=True))
    else:
        prefix = "".join(f"d{k}" for k in range(len(derivatives), 0, -1))
        results = [(_definition(name), text) for name, text in subjects[kind].read(record, prefix)]
    known = {name: Variable(_valid(name)) for name in record.get("symbols", ())}
    known |= {name: _definition(name) for name, _ in record["definitions"]}
    variable = cache(lambda name: known.get(name) or _spelled(_valid(name), record["version"]))
    return Formulas(
        subjects[kind].restored(alphabet, record),
        alphabet,
        tuple((name, parse_expression(text, variable)) for name, text in results),
        tuple((known[x], parse_expression(text, variable)) for x, text in record["definitions"]),
        rows,
        columns,
        bool(record["nested"]),
        None if record["prime"] is None else PrimeField(record["prime"]).prime,
        None if record["t"] is None else parse_expression(record["t"], variable),
        derivatives,
        bool(record.get("general_sum")),
    )


def _spelled(name: str, version: int = _LATEST_VERSION) -> Variable:
    head, *indices = name.split("_")
    if not indices or head not in _ROLES or (version == 1 and head in _ADDED_IN_2):
        return IMAGINARY_UNIT if name == IMAGINARY_UNIT else Variable(name)
    labels = (x for index in indices for x in re.findall("[0-9]+", index))
    return Variable(
        name, _ROLES[head], head, _word(indices) if head == "A" else (*map(int, labels),)
    )


def _definition(name: str) -> Variable:
    if derivative := re.fullmatch(r"d([0-9]+)([A-Za-z].*)", _valid(name)):
        return _definition(derivative[2]).derivative(int(derivative[1]))
    head, *indices = name.split("_")
    return Variable(name, Role.DEFINITION, head, _word(indices))


def _word(indices: list[str]) -> Letters:
    pattern = "[0-9]+" if "c" in "".join(indices) else "[0-9]"
    return tuple(map(int, re.findall(pattern, indices[0]))) if len(indices) == 1 else ()


def _valid(name: str) -> str:
    if not re.fullmatch(NAME, name) or keyword.iskeyword(name):
        raise ChyError(f"{excerpt(name)} is not a valid name")
    return name


def _check_names(formulas: Formulas) -> None:
    if not formulas.results:
        raise ChyError("it holds no result")
    later = {name for name, _ in formulas.definitions}
    if len(later) < len(formulas.definitions):
        raise ChyError("a name is defined twice")
    for name, expression in formulas.definitions:
        if early := later.intersection(expression.names()):
            raise ChyError(f"{name} uses {min(early)} before it is defined")
        later.remove(name)
    for name in formulas.free_names:
        if name.is_invariant and not is_invariant_of(formulas.points, name):
            raise ChyError(f"{name} is no invariant of {formulas.points} particles")
        if name.role is Role.DEFINITION:
            raise ChyError(f"{name} is used and never defined")
