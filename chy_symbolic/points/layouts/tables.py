"""What the columns of a grid are: the components, and an index, codes, statuses or masses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import fmpq

from ...algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian, magnitude
from ...errors import ChyError
from ...kinematics.cartesian import AXES, minkowski
from ..reaction import GLUON_CODE, TOP_CODE, point_alphabet
from ..text.numbers import Number
from .headings import Grid
from .row_words import counts_rows, row_names, row_order, row_sides

Column = Sequence[Number]
Wholes = Sequence[int | None]

_ORDERS = (list(AXES), [*AXES[1:], "E"])
# Whether a status is incoming. Any other marks a beam or an intermediate particle.
_LES_HOUCHES = {-1: True, 1: False}
_PYTHIA_INCOMING = -21
BEAM_STATUS = -9
# Those of the Les Houches accord: incoming, outgoing, a resonance, documentation, and a beam.
_STATUSES = {-1, 1, 2, 3, BEAM_STATUS}
# These are codes of usual partons, and no masses.
_NO_MASSES = {GLUON_CODE, -1, -2, -3}
# A listing may hold more rows than a point, and in a wider table only the first columns are tried.
_MOST_ROWS, _MOST_COLUMNS = 100, 30
# Even three digits meet these, and numbers that are no momenta seldom do.
_ROUGHLY_NULL, _ROUGHLY_CONSERVED = fmpq(1, 200), fmpq(1, 1000)
# Less than any true difference between two likelihoods.
_TIE_BREAK = 0.001
# A note shows so many characters of the unused headings.
_LONGEST_NOTE = 200


@dataclass(frozen=True)
class Entry:
    """One particle, as its row gives it."""

    row: int
    numbers: tuple[Number, ...]
    """E, px, py, pz, or the components of the angle and the square spinor."""
    mass: Number | None = None
    name: str | None = None
    incoming: bool | None = None


@dataclass(frozen=True)
class GivenTable:
    """The particles of a point, in one layout and not yet labelled."""

    entries: list[Entry]
    layout: tuple[str, ...]
    notes: tuple[str, ...] = ()
    is_modular: bool = False

    @property
    def has_signs(self) -> bool:
        """Tell whether its energies have a sign: not as spinors, complex or modulo a prime."""
        is_complex = any(x.value.imag for entry in self.entries for x in entry.numbers)
        return not (is_complex or self.is_modular or "spinors" in self.layout)


@dataclass(frozen=True)
class Candidate:
    """One way to take the columns of a grid: its table, or why it gives none."""

    layout: tuple[str, ...]
    table: GivenTable | ChyError
    likelihood: float = 0
    """How much its rows look like momenta, whatever the particles are."""
    is_timelike: bool = True


def candidates(grid: Grid) -> Iterator[Candidate]:
    """Yield each way to take the columns of the grid, with how likely it is."""
    if len(grid.numbers) > _MOST_ROWS:
        point_alphabet(len(grid.numbers), 0)
    for keys in _possible_headings(grid):
        places = [keys.index(axis) for axis in AXES]
        layout = (grid.direction, "energy-first" if places[0] < places[1] else "energy-last")
        momenta = [[row[k].value for k in places] for row in grid.numbers]
        shells = list(map(_shell_score, momenta))
        likelihood = sum(shells) / len(shells) + _conserved_components(momenta) / 4
        try:
            yield Candidate(layout, _table(grid, keys, layout), likelihood, all(shells))
        except ChyError as error:
            # With the same components, another candidate may explain the other columns.
            yield Candidate(layout, error, likelihood - _TIE_BREAK, False)


def incoming_by_status(statuses: Wholes) -> list[bool | None]:
    """Return whether each status is that of an incoming particle, or None if it is no external
    one."""
    if _PYTHIA_INCOMING in statuses:
        return [x == _PYTHIA_INCOMING or (False if x and x > 0 else None) for x in statuses]
    return [_LES_HOUCHES.get(x or 0) for x in statuses]


def _possible_headings(grid: Grid) -> Iterator[list[str]]:
    """Yield each list of headings that the columns could have, with "" for a column that has
    none."""
    if grid.keys:
        yield grid.keys
        return
    width = len(grid.numbers[0])
    orders = [[key for key in grid.order if key != "m"]] if grid.order else _ORDERS
    blocks = [grid.order or [], *(x for order in orders for x in ([*order, "m"], order))]
    for block in dict.fromkeys(map(tuple, filter(None, blocks))):
        for start in range(width - len(block) + 1 if width <= _MOST_COLUMNS else 1):
            keys = [""] * start + list(block) + [""] * (width - start - len(block))
            masses = [row[keys.index("m")].whole for row in grid.numbers] if "m" in keys else [0]
            is_index = len(masses) > 1 and counts_rows(masses)
            if not is_index and not (_are_codes(masses) and _NO_MASSES & set(masses)):
                yield keys


def _shell_score(p: Sequence[Gaussian]) -> int:
    """Return 2 for a null momentum, 1 for a massive one, and else 0."""
    square, margin = minkowski(p, p), max(map(magnitude, p)) ** 2 * _ROUGHLY_NULL
    if not margin or abs(square.imag) > margin:
        return 0
    return 2 if abs(square.real) < margin else int(square.real > 0)


def _conserved_components(momenta: Sequence[Sequence[Gaussian]]) -> int:
    """Count the components that are conserved as they are, or with the first two rows incoming."""
    count, total = 0, GAUSSIAN_RATIONALS.sum
    for values in zip(*momenta, strict=True):
        sums = total(values), total(values[2:]) - total(values[:2])
        count += min(map(magnitude, sums)) < _ROUGHLY_CONSERVED * max(map(magnitude, values))
    return count


def _table(grid: Grid, keys: list[str], layout: tuple[str, ...]) -> GivenTable:
    count = len(grid.numbers)
    columns, unused = _columns_by_role(keys, list(zip(*grid.numbers, strict=True)))
    for key, values in grid.beside.items():
        role = "index" if key == "id" and counts_rows([x.whole for x in values]) else key
        if len(values) != count or list(columns.setdefault(role, values)) != values:
            raise ChyError(f"its list for '{key}' does not go with its {count} momenta")
    index, codes, statuses = (
        [x.whole for x in columns.get(k, ())] for k in ("index", "id", "status")
    )
    names, sides, external = row_names(grid.words, codes), row_sides(grid.words), [True] * count
    if any(stated := incoming_by_status(statuses)):
        sides, external = stated, [side is not None for side in stated]
    elif statuses:
        unused.append("status")
    masses: Sequence[Number | None] = columns["m"] if "m" in columns else [None] * count
    entries = [
        Entry(row, tuple(columns[axis][k] for axis in AXES), masses[k], names[k], sides[k])
        for row, k in enumerate(row_order(index, grid.words), 1)
        if external[k]
    ]
    notes = [f"columns not used: {', '.join(unused)[:_LONGEST_NOTE]}"] if unused else []
    if len(entries) < count:
        notes.append(f"rows skipped as beams or intermediate particles: {count - len(entries)}")
    return GivenTable(entries, layout, tuple(notes))


def _columns_by_role(
    keys: list[str], columns: Sequence[Column]
) -> tuple[dict[str, Column], list[str]]:
    """Return each column by what it is, and the headings of those that are not needed."""
    found: dict[str, Column] = {}
    unused, wholes = [], [[x.whole for x in column] for column in [*columns, []]]
    for k, key in enumerate(keys):
        role = _role(key, wholes[k], wholes[k + 1], found) if key in ("", "id") else key
        if role in (*AXES, "m", "id", "status", "index") and role not in found:
            found[role] = columns[k]
        elif key:
            unused.append(key)
        # An event record goes on with mothers and colours. An event's number may lead each row.
        elif "status" not in found and ("E" in found or set(wholes[k]) not in ({0}, {1})):
            raise ChyError(
                f"column {k + 1} is no component, index, PDG code or mass; "
                "remove it, or name every column in a header"
            )
    return found, unused


def _role(key: str, values: Wholes, following: Wholes, found: dict[str, Column]) -> str:
    """Return what a column with no heading is, or one with the heading id, which may count rows
    too."""
    wholes = [x for x in values if x is not None]
    if len(wholes) < len(values) or {"status", "id"} <= set(found):
        return ""
    is_rising = wholes == sorted(set(wholes)) and wholes[0] >= 0
    if not {"index", "id"} & set(found) and (counts_rows(values) or is_rising):
        return "index"
    is_status = _PYTHIA_INCOMING in wholes or {-1, 1} <= set(wholes) <= _STATUSES
    if not key and is_status and ("id" in found or _are_codes(following)):
        return "status"
    return "id" if _are_codes(values) and (key or set(wholes) != {1}) else ""


def _are_codes(values: Wholes) -> bool:
    return all(values) and any(x and (abs(x) <= TOP_CODE or x == GLUON_CODE) for x in values)
