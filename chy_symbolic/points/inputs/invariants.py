"""A point from named invariants: any sufficient set, with the redundant ones checked."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat

from ...algebra.fields import PrimeField
from ...algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian, magnitude
from ...errors import ChyError, excerpt
from ...expressions.variables import invariant
from ...kinematics.invariants import (
    Invariants,
    Subset,
    coordinates,
    exact_invariants,
    solve_invariants,
)
from ..options import Options
from ..reaction import in_label_order, point_alphabet, process_text, require_distinct
from ..reading import Reading
from ..shell.masses import Mass
from ..shell.measured import brief
from ..shell.rounding import earlier_rounding, printed_rounding
from ..text.numbers import Number, named_number

_NAME = re.compile(r"(s|pp|shat|)[_(\[{ ]*([0-9][0-9x,_ ]*)[)\]}]*")
# With fewer digits, a decimal is taken to be exact.
_ROUNDED_DIGITS = 6
# A calculation in doubles leaves no more digits than these.
_DOUBLE_DIGITS = 14
# A point has at most twelve particles.
_MOST_LINES = 6
# A longer name is no invariant at all. A shorter one may still be refused for its n.
_MOST_LABELS = 99


@dataclass(frozen=True)
class _Given:
    letters: Subset
    number: Number
    is_product: bool
    """Whether it is p_i.p_j."""


def is_invariant_name(key: object, needs_head: bool = False) -> bool:
    """Tell whether a key names an invariant. `needs_head` asks for its letters, as in s12, and not
    just "1,2"."""
    found = _NAME.fullmatch(str(key).strip().lower())
    return isinstance(key, tuple) or bool(found and found[2][1:] and (found[1] or not needs_head))


def read_invariants(named: object, options: Options) -> Reading:
    """Read a point from a mapping of invariants, whose n is inferred unless it is stated."""
    if not isinstance(named, Mapping) or not named:
        raise ChyError("""'invariants' must map labels to values, as in {"1,2": "3/4"}""")
    if stray := options.layout - {"hatted", "physical", "process-order", "label-order"}:
        raise ChyError(f"the layout {min(stray)} applies to momenta, and these are invariants")
    given = [_given(key, value) for key, value in named.items()]
    points, pairs, flavours = options.points, options.pairs, [""] * _MOST_LINES
    if options.process:
        alphabet, ordered = in_label_order(options.process)
        options.require_counts(alphabet.points, alphabet.pairs)
        points, pairs, flavours = alphabet.points, alphabet.pairs, [x.flavour for x in ordered]
        require_distinct(process_text(options.process), flavours[:pairs])
        given = _relabelled(given, [x.row + 1 for x in ordered], options)
    elif "process-order" in options.layout:
        raise ChyError("the layout process-order needs a process")
    masses = _masses(options, pairs, flavours)
    pairs, is_physical = len(masses) if masses else pairs, "physical" in options.layout
    is_settled = is_physical or "hatted" in options.layout or all(x.is_product for x in given)
    if any(masses or ()) and not is_settled:
        raise ChyError(
            "invariants beside masses are ambiguous: s_ij may be (p_i + p_j)^2, or this package's "
            '2 p_i.p_j + 2 Delta_ij. Add the key "convention": "physical" for the first or '
            '"convention": "hatted" for the second, or give that word to --layout'
        )
    if is_physical and masses is None and pairs != 0:
        raise ChyError("invariants (p_i + p_j)^2 need the masses; give --masses, or 'masses'")
    highest, failures = max(max(x.letters) for x in given), {}
    if points is not None and highest > points:
        raise ChyError(f"an invariant has the label {highest}, and n = {points}")
    # The letter n need not appear, since its invariants follow from the others.
    for n in [points] if points is not None else [max(highest, 4), highest + 1]:
        try:
            point_alphabet(n, 0)
            hatted = [_hatted(x, n, pairs, masses, is_physical) for x in given]
            s, notes = _solved(n, given, hatted, options)
            break
        except ChyError as error:
            failures[n] = error
    else:
        raise failures[min(failures, key=lambda n: abs(n * (n - 3) // 2 - len(given)))]
    if is_physical:
        notes.append("converted from the invariants (p_i + p_j)^2")
    reading = Reading(
        s,
        pairs,
        None if masses is None else tuple(map(Mass, masses)),
        tuple(flavours[: pairs or 0]),
        process_text(options.process) if options.process else None,
        options.prime,
        notes=tuple(notes),
    )
    reading.check_masses(options.file_masses)
    if options.tolerance is not None and len(given) == len(s.independent):
        return reading.with_warning("the tolerance changes nothing: no invariant is redundant")
    return reading


def _given(key: object, value: object) -> _Given:
    text = ",".join(map(str, key)) if isinstance(key, tuple) else str(key).strip().lower()
    head, body = found.groups() if (found := _NAME.fullmatch(text)) else ("", "")
    labels = list(body) if body.isdigit() else re.split(r"[\s,_x]+", body.strip())
    are_labels = all(re.fullmatch(r"[1-9][0-9]{0,2}", x) for x in labels)
    most = 2 if head == "pp" else _MOST_LABELS
    if not are_labels or not 2 <= len(set(labels)) == len(labels) <= most:
        raise ChyError(
            f'{excerpt(key)} names no invariant; give two or more distinct labels, as in "1,2"'
        )
    number = named_number(value, f"the invariant {excerpt(key)}")
    return _Given(tuple(sorted(map(int, labels))), number, head == "pp")


def _relabelled(given: list[_Given], places: list[int], options: Options) -> list[_Given]:
    """Return the invariants with labels for indices. `places` has the place in the process of each
    label."""
    if "process-order" not in options.layout:
        if (
            places != sorted(places)
            and options.pairs is None
            and "label-order" not in options.layout
        ):
            raise ChyError(
                "the indices of the invariants may be labels, or count the particles of the "
                "process; say which with --layout label-order or --layout process-order"
            )
        return given
    labels = {place: label for label, place in enumerate(places, 1)}
    return [
        _Given(tuple(sorted(labels.get(k, k) for k in x.letters)), x.number, x.is_product)
        for x in given
    ]


def _masses(options: Options, pairs: int | None, flavours: Sequence[str]) -> list[fmpq] | None:
    """Return the mass of each line, or None if none is stated. A line whose mass is not stated,
    while others are, is massless."""
    stated = [*options.file_masses, *options.masses]
    if not stated:
        return None
    if pairs is None:
        pairs = max((int(x[-1]) for x in stated if re.fullmatch("q?[1-6]", x)), default=0)
    lines = enumerate(flavours[:pairs], 1)
    return [options.mass(line, flavour) or fmpq(0) for line, flavour in lines]


def _hatted(
    x: _Given, points: int, pairs: int | None, masses: Sequence[fmpq] | None, is_physical: bool
) -> Gaussian:
    """Return the value in this package's convention, from p_i.p_j or (p_i + p_j)^2."""
    value, field = x.number.value, GAUSSIAN_RATIONALS
    ends = [(k in x.letters) + (points + 1 - k in x.letters) for k in range(1, points // 2 + 1)]
    if x.is_product and 2 in ends[:pairs] and masses is None:
        raise ChyError(
            f"p_{x.letters[0]}.p_{x.letters[1]} gives an invariant only with the mass of its "
            "line; give the masses, or no quark pairs with -q 0"
        )
    squares = [(count, field(mass**2)) for count, mass in zip(ends, masses or (), strict=False)]
    if x.is_product:
        return field(2) * (value + field.sum(square for count, square in squares if count == 2))
    return value - field.sum(square for count, square in squares if count == 1 and is_physical)


def _solved(
    points: int, given: list[_Given], values: list[Gaussian], options: Options
) -> tuple[Invariants, list[str]]:
    """Return the invariants that the first independent values fix, and a note of how well the
    others agree with them."""
    if len(given) > 2**points:
        raise ChyError(f"it has more invariants than n = {points} has")
    reduced, rank = fmpq_mat([coordinates(points, x.letters) for x in given]).transpose().rref()
    rows = reduced.tolist()[:rank]
    pivots = [row.index(fmpq(1)) for row in rows]
    field = PrimeField(options.prime) if options.prime else None
    if field and any(x.imag for x in values):
        raise ChyError("complex invariants have no value modulo a prime; leave the prime out")
    scale, rounding, worst = max(map(magnitude, values)), _rounding(given), fmpq(0)
    for k in sorted(set(range(len(given))) - set(pivots)):
        value = values[k]
        weights = [GAUSSIAN_RATIONALS(row[k]) for row in rows]
        excess = magnitude(GAUSSIAN_RATIONALS.dot(weights, (values[p] for p in pivots)) - value)
        allowed = rounding * (1 + sum(map(magnitude, weights)))
        allowed = allowed if options.tolerance is None else options.tolerance * scale
        disagrees = bool(field(excess)) if field else excess > allowed
        if disagrees:
            raise _contradiction(points, given[: k + 1], options.prime)
        worst = max(worst, excess)
    real = solve_invariants(points, {given[p].letters: values[p].real for p in pivots})
    if field:
        return real.over(field), []
    imag = solve_invariants(points, {given[p].letters: values[p].imag for p in pivots})
    notes = [f"the redundant invariants agree to {brief(worst / scale)}"] if worst else []
    return exact_invariants(points, list(map(Gaussian, real.independent, imag.independent))), notes


def _contradiction(points: int, given: list[_Given], prime: int | None) -> ChyError:
    """Return the refusal of the last invariant, which contradicts those before it."""
    name, count = invariant(given[-1].letters), points * (points - 3) // 2
    if any(x.letters == given[-1].letters for x in given[:-1]):
        return ChyError(f"the invariant {name} is given twice with different values")
    modulo, advice = (
        (f" modulo {prime}", "") if prime else ("", ", or the prime if they are values modulo one")
    )
    return ChyError(
        f"the invariants are inconsistent{modulo}: momentum conservation and the earlier values "
        f"give {name} another value; give only {count} independent ones{advice}"
    )


def _rounding(given: list[_Given]) -> fmpq:
    """Return how far each value may be from the true one, or 0 if they are not rounded decimals."""
    numbers = [x.number for x in given]
    digits = max(x.digits for x in numbers)
    if digits < _ROUNDED_DIGITS or all(x.whole is not None or not x.digits for x in numbers):
        return fmpq(0)
    printed = fmpq(10) ** (max(x.leading for x in numbers) - min(digits, _DOUBLE_DIGITS))
    if earlier := earlier_rounding(numbers, printed_rounding(numbers, is_rough=True)):
        return max(printed, *map(earlier.error, numbers))
    return printed
