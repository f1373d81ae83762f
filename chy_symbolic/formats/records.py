"""Versioned JSON, written and read back."""

import json
import keyword
import re
from typing import Any

from ..algebra.definitions import Definition
from ..algebra.fields import PrimeField
from ..algebra.parsing import NAME, parse_expression
from ..algebra.printing import plain
from ..bcj.inverses import COMPACT, COMPLETION, NAMED, PAPER, RECURSIVE, Inverse
from ..errors import ChyError, check_choice, check_size, excerpt
from ..files import FilePath, read_record, stamp
from ..kinematics.invariants import is_invariant, name_letters
from ..words.alphabet import Alphabet
from ..words.word import label
from .documents import TITLES, Formulas, Table

# A closed form is stamped 2 only if it has an inverse that version 1 lacks.
_CLOSED_FORM_VERSION = 2
_TABLE_VERSION = 1
_MOST_POINTS = 12


def dumps(record: dict[str, Any]) -> str:
    """One key a line, and one line for each item of a list of lists or records."""

    def spell(value: Any) -> str:
        if isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple | dict):
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    return (
        "{\n" + ",\n".join(f' "{key}": {spell(value)}' for key, value in record.items()) + "\n}\n"
    )


def table_json(table: Table) -> str:
    return dumps(stamp(table.kind, _TABLE_VERSION) | table.record)


def formulas_json(formulas: Formulas) -> str:
    version = 1 if formulas.inverse in (None, PAPER, COMPACT) else _CLOSED_FORM_VERSION
    record = stamp("closed-form", version) | {
        "kind": formulas.kind,
        "points": formulas.points,
        "pairs": formulas.pairs,
        **(formulas.inverse.record if formulas.inverse else {"inverse": None}),
        "nested": formulas.nested,
        "prime": formulas.prime,
        "t": formulas.t and plain(formulas.t),
        "derivatives": formulas.derivatives,
        **({"general_sum": True} if formulas.general_sum else {}),
        "definitions": [[name, plain(x)] for name, x in formulas.definitions],
    }
    texts = [plain(x) for _, x in formulas.results]
    if formulas.rows:
        width = len(formulas.columns)
        entries = [texts[k : k + width] for k in range(0, len(texts), width)]
        record |= {"rows": formulas.rows, "columns": formulas.columns, "entries": entries}
    elif formulas.kind == "elimination":
        record |= {"eliminant": texts[0], "groebner_basis": texts[1:]}
    else:
        record["results"] = [
            [name, text] for (name, _), text in zip(formulas.results, texts, strict=True)
        ]
    if formulas.kind == "parametrisation":
        record |= {"eliminant": texts[0], "groebner_basis": None}
    if formulas.kind in ("cyclic-factor", "parke-taylor") and not formulas.derivatives:
        record["terms"] = _word_terms(formulas)
    return dumps(record)


def _word_terms(formulas: Formulas) -> list[dict[str, Any]] | None:
    ((name, expression),) = formulas.results
    if formulas.kind == "parke-taylor":
        named = [(name, 1)]
    elif all(
        len(powers) == 1 and str(powers[0][0]).startswith("C_") for _, powers in expression.terms
    ):
        named = [(str(powers[0][0]), int(coefficient)) for coefficient, powers in expression.terms]
    else:
        return None  # Numbers have been substituted.
    words = ((name[2:].split("c") if "c" in name else name[2:], k) for name, k in named)
    return [{"word": list(map(int, word)), "coefficient": k} for word, k in words]


def read_formulas(path: FilePath) -> Formulas:
    record = read_record(path, "closed-form", _CLOSED_FORM_VERSION, megabytes=128)
    try:
        formulas = _formulas(record)
        _check_names(formulas)
    except ChyError as error:
        raise ChyError(f"{path} is damaged: {error}") from None
    except (KeyError, TypeError, ValueError) as error:
        raise ChyError(f"{path} is damaged: a field is missing or malformed ({error})") from None
    return formulas


def _formulas(record: dict[str, Any]) -> Formulas:
    kind, alphabet = record["kind"], Alphabet(record["points"], record["pairs"])
    check_size(alphabet.points, _MOST_POINTS, "a closed form", "no release writes such a file")
    check_choice("kind", kind, tuple(TITLES))
    derivatives = tuple(map(_name, record["derivatives"]))
    prefix = "".join(f"d{k}" for k in range(len(derivatives), 0, -1))
    rows, columns = (tuple(map(alphabet.word, record.get(key, ()))) for key in ("rows", "columns"))
    if rows:
        if not columns or [len(row) for row in record["entries"]] != [len(columns)] * len(rows):
            raise ChyError("the entries do not fill the rows and columns")
        names = [label(prefix + kind, row, column) for row in rows for column in columns]
        results: Any = zip(names, (x for row in record["entries"] for x in row), strict=True)
    elif kind == "elimination":
        basis = enumerate(record["groebner_basis"], 1)
        results = [
            (f"{prefix}eliminant", record["eliminant"]),
            *((f"{prefix}g_{k}", x) for k, x in basis),
        ]
    else:
        results = record["results"]
    return Formulas(
        kind,
        alphabet.points,
        alphabet.pairs,
        _statements(results),
        _statements(record["definitions"]),
        rows,
        columns,
        _inverse(alphabet, record),
        bool(record["nested"]),
        None if record["prime"] is None else PrimeField(record["prime"]).prime,
        None if record["t"] is None else parse_expression(record["t"]),
        derivatives,
        bool(record.get("general_sum")),
    )


def _inverse(alphabet: Alphabet, record: dict[str, Any]) -> Inverse | None:
    if (name := record["inverse"]) is None:
        return None
    check_choice("inverse", name, (*NAMED, COMPLETION))
    return NAMED.get(name) or Inverse(name, tuple(map(alphabet.word, record["vanish"])))


def _statements(pairs: Any) -> tuple[Definition, ...]:
    return tuple((_name(name), parse_expression(text)) for name, text in pairs)


def _name(name: str) -> str:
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
    heads = "D|F|S|G|L|U|X|Y|R|SG|FFT|Finv|det|minor|k"
    heads += "|Aext|SA|cA" * (formulas.inverse == RECURSIVE)
    for name in formulas.free_names:
        letters = name_letters(name) if is_invariant(name) else ()
        if len(set(letters)) < len(letters) or not all(0 < k <= formulas.points for k in letters):
            raise ChyError(f"{name} is no invariant of {formulas.points} particles")
        if re.fullmatch(f"({heads})_.*", _name(name)):
            raise ChyError(f"{name} is used and never defined")
