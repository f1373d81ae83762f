"""Versioned JSON, written and read back."""

import json
from collections.abc import Mapping
from functools import cache

from ..algebra.fields import PrimeField
from ..errors import ChyError, check_choice
from ..expressions.definitions import Definition
from ..expressions.expression import names_in
from ..expressions.parsing import parse_expression
from ..expressions.printing import Dialect
from ..expressions.variables import Role, Variable, entry_names, user_symbol
from ..files import FilePath, Record, read_record, stamp
from ..formulas.formulas import Formulas, Subject
from ..kinematics.brackets import all_brackets
from ..kinematics.invariants import is_invariant_of
from ..limits import SizeLimit
from ..words.alphabet import Alphabet
from .saved_names import definition, free_variable, has_our_shape, origin_record, read_origins
from .tables import Table

_LATEST_VERSION = 2
_SAVED_LIMIT = SizeLimit("a closed form", 12, "no release writes such a file")
_MOST_POINTS_WITH_SPINORS = 9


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
    subject, plain = formulas.subject, Dialect(formulas.spelling())
    added = {key: x for key, x in _added_in_version_two(formulas, plain).items() if x}
    record = {
        **stamp("closed-form", 1),
        "kind": subject.kind,
        "points": formulas.points,
        "pairs": formulas.alphabet.pairs,
        **subject.settings(),
        "nested": formulas.nested,
        "prime": formulas.prime,
        "t": formulas.t and plain(formulas.t),
        "derivatives": list(map(plain.name, formulas.derivatives)),
        **({"general_sum": True} if formulas.general_sum else {}),
        **({"version": 2, **added} if added else {}),
        "definitions": [[name, plain(x)] for name, x in formulas.definitions],
    }
    if not formulas.rows:
        return dumps(record | subject.write(formulas, [(x, plain(y)) for x, y in formulas.results]))
    texts, width = [plain(x) for _, x in formulas.results], len(formulas.columns)
    entries = [texts[k : k + width] for k in range(0, len(texts), width)]
    return dumps(record | {"rows": formulas.rows, "columns": formulas.columns, "entries": entries})


def _added_in_version_two(formulas: Formulas, plain: Dialect) -> Record:
    own, masses = {plain.name(x): x for x in formulas.own_symbols}, formulas.line_masses
    return {
        "symbols": [
            origin_record(name, x.origin)
            for name, x in own.items()
            if not has_our_shape(name) or free_variable(name, formulas.alphabet, 2) != x
        ],
        "aliases": [origin_record(*alias) for alias in formulas.aliases],
        "substituted": [[x, plain(y)] for x, y in formulas.substituted if formulas.free_names],
        "spinors": masses is not None and {"masses": list(map(plain, masses))},
        "rounded": formulas.rounded,
    }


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
    _SAVED_LIMIT.require(alphabet.points)
    check_choice("kind", kind, tuple(subjects))
    listed = read_origins(record.get("symbols", []))
    known: dict[str, Variable] = {name: user_symbol(origin) for name, origin in listed.items()}
    known |= {name: definition(name) for name, _ in record["definitions"]}
    variable = cache(lambda x: known.get(x) or free_variable(x, alphabet, record["version"]))
    masses = None
    if "spinors" in record:
        masses = tuple(parse_expression(x, variable) for x in record["spinors"]["masses"])
        if len(masses) != alphabet.pairs or alphabet.points > _MOST_POINTS_WITH_SPINORS:
            raise ChyError("its spinors do not fit its process")
        # A mass that is set to 0 leaves its reference vectors behind.
        quarks = filter(alphabet.line, alphabet.letters)
        known |= {x: x for x in all_brackets(alphabet.points, quarks)}

    def parsed(statements: list[tuple[str, str]]) -> tuple[Definition, ...]:
        return tuple((variable(x), parse_expression(text, variable)) for x, text in statements)

    derivatives = tuple(map(variable, record["derivatives"]))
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
        results = [(definition(name), text) for name, text in subjects[kind].read(record, prefix)]
    return Formulas(
        subjects[kind].restored(alphabet, record),
        alphabet,
        tuple((name, parse_expression(text, variable)) for name, text in results),
        parsed(record["definitions"]),
        rows,
        columns,
        bool(record["nested"]),
        None if record["prime"] is None else PrimeField(record["prime"]).prime,
        None if record["t"] is None else parse_expression(record["t"], variable),
        derivatives,
        bool(record.get("general_sum")),
        parsed(record.get("substituted", [])),
        tuple((variable(x), y) for x, y in read_origins(record.get("aliases", [])).items()),
        line_masses=masses,
        rounded=bool(record.get("rounded")),
    )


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
    for name in (*formulas.free_names, *names_in(x for _, x in formulas.substituted)):
        if name.is_invariant and not is_invariant_of(formulas.points, name):
            raise ChyError(f"{name} is no invariant of {formulas.points} particles")
        if name.role is Role.DEFINITION:
            raise ChyError(f"{name} is used and never defined")
