"""Versioned JSON, written and read back."""

import json
from collections.abc import Iterable, Mapping
from functools import cache

from ..algebra.dense import rows_of
from ..algebra.fields import PrimeField
from ..errors import ChyError, SizeLimitError, check_choice
from ..expressions.definitions import Definition
from ..expressions.depth import with_shallow_brackets
from ..expressions.expression import Expression
from ..expressions.printing import Dialect
from ..expressions.variables import Role, Variable, entry_names, user_symbol
from ..files import MEGABYTE, FilePath, Record, read_record, stamp
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas, Subject, free_steps
from ..kinematics.brackets import all_brackets
from ..kinematics.invariants import is_invariant_of
from ..limits import SizeLimit
from ..words.alphabet import Alphabet
from ..words.word import Word, is_numbered, numbered
from .saved_names import definition, free_variable, has_our_shape, origin_record, read_origins
from .tables import Table

MOST_MEGABYTES = 128
_LATEST_VERSION = 3
_SAVED_LIMIT = SizeLimit("a closed form", 12, "no release writes such a file")


def dumps(record: Mapping[str, object]) -> str:
    """Return JSON with one key a line, and one line for each item of a list of lists or records."""

    def spell(value: object) -> str:
        if isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple | dict):
            return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return json.dumps(value)

    return (
        "{\n" + ",\n".join(f' "{key}": {spell(value)}' for key, value in record.items()) + "\n}\n"
    )


def table_json(table: Table) -> str:
    """Return a table's record as JSON, with its format and version."""
    return dumps({**stamp(table.kind, 1), **table.record})


def formulas_json(formulas: Formulas) -> str:
    """Return the formulas as JSON, in the lowest version of the format that holds them."""
    text = dumps(_record(formulas))
    if len(text) > MOST_MEGABYTES * MEGABYTE:
        raise SizeLimitError(
            f"as JSON this result has more than {MOST_MEGABYTES} MB, which is too much to load "
            "again; save single entries, or evaluate it first"
        )
    return text


def _record(formulas: Formulas) -> Record:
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
        "t": formulas.domain.t and plain(formulas.domain.t),
        "derivatives": list(map(plain.name, formulas.derivatives)),
        **({"general_sum": True} if formulas.general_sum else {}),
        **added,
        "definitions": [[name, plain(x)] for name, x in formulas.definitions],
    }
    record["version"] = max(record["version"], _lowest_version(formulas, bool(added)))
    if not formulas.rows:
        return record | subject.write(formulas, [(x, plain(y)) for x, y in formulas.results])
    entries = rows_of([plain(x) for _, x in formulas.results], len(formulas.columns))
    return record | {"rows": formulas.rows, "columns": formulas.columns, "entries": entries}


def _lowest_version(formulas: Formulas, has_added_keys: bool) -> int:
    """Return the version that the formulas need, whatever their subject is."""
    # Release 0.2.0 would call the numbers damaged, and take such a residue to hold off its pole.
    if (
        is_numbered(formulas.rows)
        or is_numbered(formulas.columns)
        or formulas.domain.pole_of_spinors
    ):
        return 3
    return 2 if has_added_keys else 1


def _added_in_version_two(formulas: Formulas, plain: Dialect) -> Record:
    own, domain = {plain.name(x): x for x in formulas.own_symbols}, formulas.domain
    return {
        "symbols": [
            origin_record(name, x.origin)
            for name, x in own.items()
            if not has_our_shape(name) or free_variable(name, formulas.alphabet, 2) != x
        ],
        "aliases": [origin_record(*alias) for alias in formulas.aliases],
        "substituted": [[x, plain(y)] for x, y in domain.substituted if formulas.free_names],
        "pole": [[plain.name(x), plain(y)] for x, y in domain.pole if formulas.free_names],
        **domain.record(plain),
        "rounded": domain.rounded,
    }


def read_formulas(path: FilePath, subjects: Mapping[str, Subject]) -> Formulas:
    """Return the formulas that were saved as JSON. `subjects` has the subject of each kind."""
    record = read_record(path, "closed-form", _LATEST_VERSION, megabytes=MOST_MEGABYTES)
    try:
        formulas = _formulas(record, subjects)
        _check_names(formulas)
    except ChyError as error:
        raise ChyError(f"{path} is damaged: {error}") from None
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        raise ChyError(f"{path} is damaged: a field is missing or malformed ({error})") from None
    return formulas


class _Reader:
    """It reads the expressions of one saved record."""

    def __init__(self, record: Record, alphabet: Alphabet) -> None:
        listed = read_origins(record.get("symbols", []))
        known: dict[str, Variable] = {name: user_symbol(x) for name, x in listed.items()}
        known |= {name: definition(name) for name, _ in record["definitions"]}
        if "spinors" in record:
            # A mass that is set to 0 leaves its reference vectors behind.
            quarks = filter(alphabet.line, alphabet.letters)
            known |= {x: x for x in all_brackets(alphabet.points, quarks)}
        version = record["version"]
        self.variable = cache(lambda x: known.get(x) or free_variable(x, alphabet, version))

    def expression(self, text: str) -> Expression:
        from ..expressions.parsing import parse_expression

        return parse_expression(text, self.variable)

    def statements(self, pairs: Iterable[tuple[str, str]]) -> tuple[Definition, ...]:
        return tuple((self.variable(name), self.expression(text)) for name, text in pairs)


def _formulas(record: Record, subjects: Mapping[str, Subject]) -> Formulas:
    kind, alphabet = record["kind"], Alphabet(record["points"], record["pairs"])
    _SAVED_LIMIT.require(alphabet.points)
    check_choice("kind", kind, tuple(subjects))
    reader = _Reader(record, alphabet)
    domain = _domain(record, alphabet, reader)
    derivatives = tuple(map(reader.variable, record["derivatives"]))
    rows, columns = (_axis(record.get(key, []), alphabet) for key in ("rows", "columns"))
    if rows:
        if not columns or [len(row) for row in record["entries"]] != [len(columns)] * len(rows):
            raise ChyError("the entries do not fill the rows and columns")
        names = entry_names(kind, rows, columns)
        for order in range(1, len(derivatives) + 1):
            names = [name.derivative(order) for name in names]
        texts = list(zip(names, (x for row in record["entries"] for x in row), strict=True))
    else:
        prefix = "".join(f"d{k}" for k in range(len(derivatives), 0, -1))
        texts = [(definition(name), text) for name, text in subjects[kind].read(record, prefix)]
    chain = reader.statements(record["definitions"])
    results = [(name, reader.expression(text)) for name, text in texts]
    # Version 0.2.0 saved brackets of any depth.
    steps, shallow_results = with_shallow_brackets(chain, results, free_steps(chain))
    aliases = read_origins(record.get("aliases", []))
    return Formulas(
        subjects[kind].restored(alphabet, record),
        domain,
        shallow_results,
        steps,
        rows,
        columns,
        nested=bool(record["nested"]),
        derivatives=derivatives,
        general_sum=bool(record.get("general_sum")),
        aliases=tuple((reader.variable(name), origin) for name, origin in aliases.items()),
    )


def _axis(words: list[list[int]], alphabet: Alphabet) -> tuple[Word, ...]:
    """Return the words of the rows or columns, or their numbers if the matrix has no words."""
    match words:
        case [[int(number)]] if number > 0:  # One entry of such a matrix.
            return (Word([number]),)
    numbers = numbered(len(words))
    return numbers if words == list(map(list, numbers)) else tuple(map(alphabet.word, words))


def _domain(record: Record, alphabet: Alphabet, reader: _Reader) -> Domain:
    from ..formulas.spinors.domain import SpinorDomain

    settings = (
        alphabet,
        None if record["prime"] is None else PrimeField(record["prime"]).prime,
        bool(record.get("rounded")),
        None if record["t"] is None else reader.expression(record["t"]),
        reader.statements(record.get("substituted", [])),
        reader.statements(record.get("pole", [])),
    )
    if "spinors" not in record:
        return Domain(*settings)
    masses = tuple(map(reader.expression, record["spinors"]["masses"]))
    if len(masses) != alphabet.pairs:
        raise ChyError("its spinors do not fit its process")
    return SpinorDomain(*settings, masses)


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
    for name in (*formulas.free_names, *formulas.domain.own_names):
        if name.is_invariant and not is_invariant_of(formulas.points, name):
            raise ChyError(f"{name} is no invariant of {formulas.points} particles")
        if name.role is Role.DEFINITION:
            raise ChyError(f"{name} is used and never defined")
