"""The keys of a record: which are known, and the settings that they state."""

import re
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches

from flint import fmpq

from ...algebra.fields import PrimeField
from ...errors import ChyError, excerpt
from ...kinematics.cartesian import AXES
from ..layouts.headings import heading
from ..options import Options, read_layout, read_masses, read_tolerance, require_same
from ..reaction import is_particle_name, read_process
from ..reading import Reading
from ..text.numbers import real_number
from .arrays import as_list, items_of
from .invariants import is_invariant_name
from .spinors import ANGLE, SQUARE

PointRecord = dict[object, object]

DATA = ("spinors", "angle_spinors", "square_spinors", "momenta", "twistors", "invariants")
LISTS = ("particles", "pdg", "status")
ALIASES = {"n": "points", "n_q": "pairs", "nq": "pairs"}
# Other names of the keys that hold spinors, in small letters and with no punctuation.
_SPELLINGS = {
    "angle_spinors": ANGLE,
    "square_spinors": SQUARE,
    "twistors": "(momentum)?twistors?|zs?",
    "mu": "mus?",
}
_SETTINGS = ("points", "pairs", "prime", "process", "masses", "layout", "convention", "tolerance")
_REMARKS = (
    r"_.*|comments?|notes?|source|name|description|title|author|date|format|version|id|label|seed"
    r"|event|units?|url|reference|kinematics"
)
# A key this similar to a known one is a slip of the pen: about one letter in four may differ.
_MISSPELT = 0.75
_LONGEST_KEY = 100
# What suggests that an unknown key was meant to change the point, by the key to use instead.
_SUSPECT = {
    "masses": r"mass|^m_?(top|bottom|[udscbtq]?[0-9_]*)$",
    "pairs": "pair|quark|^n_?[qf]|^q$|lines",
    "prime": "prim|^mod(ul.*)?$|charact|field|^p$",
    "process": "proc|react|flav|particle|pdg|^p?ids$|^names$|incoming|outgoing|initial|final",
    "layout": "conven|sign|metric|order|transpos|hatted|physical|energy_?(first|last)",
    "twistors": "twist",
    "momenta": "mom",
    "invariants": "invar|mandel",
    "points": "legs|multipl|^n_?(p|ext)",
}


def known_and_unused_keys(source: Mapping[object, object]) -> tuple[PointRecord, list[str]]:
    """Return the known keys, with loose invariants, masses and momenta gathered under theirs, and
    the names of the unused ones."""
    record: PointRecord = {}
    loose: dict[str, PointRecord] = {x: {} for x in ("invariants", "masses", "momenta", "twistors")}
    unused, has_data = [], any(key in source for key in DATA)
    # Beside a usual key, one such as lambda may be in any convention, and is not used.
    for key, value in (source if has_data else _with_usual_spinor_keys(source)).items():
        name = ALIASES.get(str(key), str(key))
        is_row = not has_data and _length(value) >= len(AXES)
        if name in (*DATA, *_SETTINGS, *LISTS):
            if name in record and str(record[name]) != str(value):
                raise ChyError(f"it gives '{name}' under two names, with different values")
            record[name] = value
        elif is_row and re.fullmatch(r"Z[_\[(]?[0-9]+[\])]?", name):
            loose["twistors"][key] = value
        elif is_row and (heading(name) or is_particle_name(name) or re.fullmatch(r"\w{1,6}", name)):
            loose["momenta"][key] = value
        elif is_invariant_name(key):
            loose["invariants"][key] = value
        elif re.fullmatch("m_?[1-6udscbt]", name):
            loose["masses"][key] = value
        elif not re.fullmatch(_REMARKS, name.lower()):
            _refuse_if_suspect(name)
            unused.append(name)
    for name, parts in loose.items():
        if parts:
            known = record.get(name, {})
            if not isinstance(known, Mapping) or set(known) & set(parts):
                raise ChyError(f"{excerpt(next(iter(parts)))} belongs inside '{name}'")
            record[name] = {**known, **parts}
    return record, unused


def with_unused_keys(reading: Reading, unused: list[str]) -> Reading:
    """Return the reading, with a warning that names any keys that were not used."""
    if not unused:
        return reading
    return reading.with_warning(f"these keys are not used: {excerpt(', '.join(unused), 200)}")


def _with_usual_spinor_keys(source: Mapping[object, object]) -> Mapping[object, object]:
    """Return the keys with our names for the lists of spinors, and with one list of twistors in
    place of lambda and mu."""
    renamed: PointRecord = {}
    for key, value in source.items():
        if (name := _spinor_key(str(key), value) or key) in renamed:
            raise ChyError(f"it gives '{name}' under two names")
        renamed[name] = value
    if set(renamed) & set(_SPELLINGS) != {"angle_spinors", "mu"} or not as_list(renamed["mu"]):
        return renamed
    lambdas, mus = (items_of(renamed.pop(x), f"'{x}'") for x in ("angle_spinors", "mu"))
    if len(lambdas) != len(mus):
        raise ChyError(f"it has {len(lambdas)} lambdas and {len(mus)} mus")
    return renamed | {"twistors": list(zip(lambdas, mus, strict=True))}


def _spinor_key(key: str, value: object) -> str | None:
    """Return our name for a key such as lambda_tilde, if its value is a list of lists."""
    letters = re.sub(r"[\s_-]", "", key[:_LONGEST_KEY].lower())
    name = next((x for x, pattern in _SPELLINGS.items() if re.fullmatch(pattern, letters)), None)
    first = (as_list(value) or [None])[0] if name else None
    return name if as_list(first) is not None else None


def is_setting(key: str) -> bool:
    """Tell whether the key says something of a point, beside its numbers."""
    return key in _SETTINGS or key in ALIASES


def _length(value: object) -> int:
    return len(value if isinstance(value, Mapping) else as_list(value) or ())


def unwrapped(source: Mapping[object, object]) -> PointRecord:
    """Return the keys of the point. A saved result holds it under 'point', and may say more of it
    outside."""
    inner = source.get("point")
    if not isinstance(inner, Mapping):
        return dict(source)
    own = {ALIASES.get(str(key), key) for key in inner}
    if own & {"pairs", "masses"}:
        own.add("process")  # The inner point is in label order.
    wanted = set(_SETTINGS) - own
    return {k: v for k, v in source.items() if ALIASES.get(str(k), k) in wanted} | dict(inner)


def with_settings(record: PointRecord, options: Options) -> Options:
    """Return the options with the record's settings added. The user's masses, tolerance and process
    come first; counts and layouts must agree."""
    given = {key: value for key, value in record.items() if value is not None}
    layouts = [given.get(key, "") for key in ("layout", "convention")]
    pairs, masses = _count(given, "pairs", options.pairs, "n_q"), given.get("masses", {})
    if not isinstance(masses, Mapping | str):
        masses = {str(line): mass for line, mass in enumerate(mass_list(masses), 1)}
        if (pairs := len(masses) if pairs is None else pairs) != len(masses):
            raise ChyError(
                f"'masses' needs one mass for each of the {pairs} quark pairs or each leg"
            )
    if (prime := _count(given, "prime", options.prime, "the prime")) is not None:
        PrimeField(prime)
    if "process" in given:
        options = replace(options, process=options.process or read_process(given["process"]))
    if "tolerance" in given and options.tolerance is None:
        options = replace(options, tolerance=read_tolerance(given["tolerance"]))
    return replace(
        options,
        points=_count(given, "points", options.points, "n"),
        pairs=pairs,
        prime=prime,
        file_masses=read_masses(masses),
        layout=read_layout(",".join(map(str, [*options.layout, *layouts]))),
    )


def mass_list(masses: object) -> list[fmpq]:
    """Return a list of masses as exact numbers, and refuse a negative one."""
    items = enumerate(items_of(masses, "'masses'"), 1)
    values = [real_number(x, f"mass {k} of 'masses'") for k, x in items]
    if any(mass < 0 for mass in values):
        raise ChyError("a mass in 'masses' is negative")
    return values


def _refuse_if_suspect(key: str) -> None:
    """Refuse an unknown key that seems meant to change the point."""
    plain = key.strip().lower()[:_LONGEST_KEY]
    close = get_close_matches(plain, [*DATA, *_SETTINGS, "n_q"], 1, _MISSPELT)
    if near := close or [x for x, pattern in _SUSPECT.items() if re.search(pattern, plain)]:
        raise ChyError(f"unknown key {excerpt(key)}; the nearest known key is '{near[0]}'")
    if re.match(r"(s|pp)[\W_]*[0-9]|[0-9]", plain):
        raise ChyError(f'{excerpt(key)} names no invariant; give its labels, as in "1,2" or s12')


def _count(record: PointRecord, key: str, asked: int | None, what: str) -> int | None:
    if key not in record:
        return asked
    value = real_number(record[key], f"'{key}'")
    if value.q != 1 or value < 0:
        raise ChyError(f"'{key}' must be a whole number, not {excerpt(value)}")
    require_same(what, int(value.p), asked)
    return int(value.p)
