"""Kinematic points from JSON and from tables."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from ..algebra.decimals import exact_number
from ..algebra.fields import PrimeField
from ..errors import ChyError, check_size, excerpt
from ..files import FilePath, parse_json, read_text
from ..kinematics.invariants import Invariants, Subset, solve_invariants
from ..words.alphabet import Alphabet
from .masses import mass_from_column, mass_from_momenta
from .measured import Cartesian, MeasuredMomenta
from .reaction import assign_labels
from .tables import MomentumTable, read_table, significant_digits

_MOST_POINTS = 12
# Momenta that are not exact are put on shell to this many digits, unless more are asked for.
_DEFAULT_DIGITS = 20


@dataclass(frozen=True)
class Reading:
    source: Invariants | MeasuredMomenta
    pairs: int | None
    """None if nothing states the number of quark pairs."""

    @property
    def momenta(self) -> MeasuredMomenta | None:
        return self.source if isinstance(self.source, MeasuredMomenta) else None

    def invariants(self, prime: int | None = None, digits: int = _DEFAULT_DIGITS) -> Invariants:
        s = self.source if isinstance(self.source, Invariants) else self.source.invariants(digits)
        return s if prime is None else s.over(PrimeField(prime))


def read_point(
    path: FilePath, reaction: str | None, points: int | None, pairs: int | None
) -> Reading:
    text = read_text(path, megabytes=1, kind="point")
    is_json = re.match(r'\s*(\{\s*["}\'/]|\[\s*\{)', text) or str(path).lower().endswith(".json")
    record = (
        parse_json(text, path, parse_float=str, parse_int=str, parse_constant=str)
        if is_json
        else None
    )
    try:
        if not is_json:
            return _from_table(read_table(text), reaction, pairs)
        if reaction:
            raise ChyError("JSON gives outgoing momenta by label, so leave the process out")
        return point_from_record(record, points, pairs)
    except ChyError as error:
        raise type(error)(f"{path}: {error}") from None


def point_from_record(record: Any, points: int | None, pairs: int | None) -> Reading:
    if isinstance(record, Mapping) and isinstance(record.get("point"), Mapping):
        record = record["point"]
    if not isinstance(record, Mapping) or ("invariants" in record) == ("momenta" in record):
        raise ChyError("a point is an object with either the key 'invariants' or the key 'momenta'")
    if unknown := [
        key
        for key in record
        if str(key).strip().lower() in ("mass", "masses", "pair", "pairs")
        and key not in ("masses", "pairs")
    ]:
        raise ChyError(f"unknown key {excerpt(unknown[0])}; the keys are 'pairs' and 'masses'")
    points, pairs = _count(record, "points", points), _count(record, "pairs", pairs)
    if "invariants" in record:
        return Reading(_invariants(record["invariants"], points), pairs)
    rows = [
        _numbers(row, f"momentum {k}")
        for k, row in enumerate(_items(record["momenta"], "'momenta'"), 1)
    ]
    if short := [k for k, row in enumerate(rows, 1) if len(row) != 4]:
        raise ChyError(f"momentum {short[0]} needs the four components E, px, py, pz")
    masses = None if record.get("masses") is None else _numbers(record["masses"], "'masses'")
    pairs = len(masses) if pairs is None and masses is not None else pairs
    alphabet = _alphabet(len(rows), pairs or 0)
    if masses is not None and (len(masses) != pairs or any(mass < 0 for mass in masses)):
        raise ChyError(
            f"'masses' needs one mass, not negative, for each of the {pairs} quark pairs"
        )
    names = tuple(f"leg {k}" for k in alphabet.letters)
    if masses is None:
        digits = significant_digits([str(x) for row in record["momenta"] for x in row])
        masses = _line_masses(alphabet, MomentumTable(rows, None, digits), names)
    return Reading(MeasuredMomenta(alphabet, tuple(rows), masses, names), pairs)


def _count(record: Mapping[str, Any], key: str, default: int | None) -> int | None:
    if record.get(key) is None:
        return default
    (value,) = _numbers([record[key]], f"'{key}'")
    if value.q != 1 or value < 0:
        raise ChyError(f"'{key}' must be a whole number, not {excerpt(record[key])}")
    return int(value.p)


def _items(value: Any, what: str) -> list[Any]:
    if isinstance(value, str | Mapping) or not hasattr(value, "__len__"):
        raise ChyError(f"{what} must be a list, not {excerpt(value)}")
    return list(value)


def _numbers(values: Any, what: str) -> tuple[fmpq, ...]:
    items = _items(values, what)
    try:
        return tuple(map(exact_number, items))
    except ChyError as error:
        raise ChyError(f"{what}: {error}") from None


def _alphabet(points: int, pairs: int) -> Alphabet:
    check_size(points, _MOST_POINTS, "a point", "give the momenta of one event")
    return Alphabet(points, pairs)


def _invariants(given: Any, points: int | None) -> Invariants:
    if not isinstance(given, Mapping) or not given:
        raise ChyError("""'invariants' must map labels to values, as in {"1,2": "3/4"}""")
    values: dict[Subset, fmpq] = {}
    for key, value in given.items():
        (number,) = _numbers([value], f"the invariant {excerpt(key)}")
        if values.setdefault(_subset(key), number) != number:
            raise ChyError(f"the invariant {excerpt(key)} is given twice with different values")
    highest = max(map(max, values))
    if points is not None and highest > points:
        raise ChyError(f"an invariant has the label {highest}, and n = {points}")
    # The letter n need not appear, since its invariants follow from the others.
    candidates = [points] if points is not None else [max(highest, 4), highest + 1]
    failures = {}
    for n in candidates:
        try:
            return solve_invariants(_alphabet(n, 0).points, values)
        except ChyError as error:
            failures[n] = error
    likeliest = min(failures, key=lambda n: abs(n * (n - 3) // 2 - len(values)))
    raise failures[likeliest]


def _subset(key: Any) -> Subset:
    text = ",".join(map(str, key)) if isinstance(key, tuple) else str(key).strip()
    text = re.sub(r"^s_?", "", text)
    labels = list(text) if text.isdigit() else re.split(r"[\s,_]+", text)
    if not all(re.fullmatch(r"[1-9][0-9]{0,2}", x) for x in labels) or not 2 <= len(
        set(labels)
    ) == len(labels):
        raise ChyError(
            f'{excerpt(key)} names no invariant; give two or more distinct labels, as in "1,2"'
        )
    return tuple(sorted(map(int, labels)))


def _from_table(table: MomentumTable, reaction: str | None, pairs: int | None) -> Reading:
    if reaction is None:
        alphabet = _alphabet(len(table.momenta), pairs or 0)
        if all(p[0] > 0 for p in table.momenta):
            raise ChyError(
                "every energy is positive; say which rows are incoming, "
                'as in --process "u u~ > t t~ g"'
            )
        names = tuple(f"row {k}" for k in alphabet.letters)
    else:
        alphabet, particles = assign_labels(reaction)
        if _alphabet(len(table.momenta), 0).points != alphabet.points:
            raise ChyError(
                f"it has {len(table.momenta)} momenta, and the process {alphabet.points} particles"
            )
        pairs = alphabet.pairs
        names = tuple(
            f"row {x.row} ({'incoming' if x.incoming else 'outgoing'} {x.name})" for x in particles
        )
        momenta = [table.momenta[x.row - 1] for x in particles]
        table = MomentumTable(
            _crossed(momenta, [x.incoming for x in particles], names),
            table.masses and [table.masses[x.row - 1] for x in particles],
            table.digits,
        )
    masses = _line_masses(alphabet, table, names)
    return Reading(MeasuredMomenta(alphabet, tuple(table.momenta), masses, names), pairs)


def _crossed(
    momenta: list[Cartesian], incoming: list[bool], names: Sequence[str]
) -> list[Cartesian]:
    if [p[0] < 0 for p in momenta] == incoming:
        return momenta  # The table is all outgoing already.
    if negative := [name for p, name in zip(momenta, names, strict=True) if p[0] < 0]:
        raise ChyError(f"{negative[0]} has negative energy, which does not fit the process")
    return [tuple(-x for x in p) if flip else p for p, flip in zip(momenta, incoming, strict=True)]


def _line_masses(
    alphabet: Alphabet, table: MomentumTable, names: Sequence[str]
) -> tuple[fmpq, ...]:
    scale = max(abs(p[0]) for p in table.momenta)
    if not scale:
        raise ChyError("every energy is zero")
    masses = []
    for quark in range(1, alphabet.pairs + 1):
        places = (quark - 1, alphabet.partner(quark) - 1)
        ends = [table.momenta[k] for k in places]
        if table.masses:
            stated = [table.masses[k] for k in places]
            masses.append(mass_from_column(ends, stated, scale, [names[k] for k in places]))
        else:
            masses.append(mass_from_momenta(ends, table.digits, scale))
    return tuple(masses)
