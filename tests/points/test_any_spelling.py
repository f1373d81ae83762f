"""Random points in random layouts, spellings and digits: the same point, or a refusal."""

import re
import warnings
from random import Random

import pytest
from points.spellings import ARRAYS, ENCODINGS, NAMED, ROWS, random_event

from chy_symbolic import ChyError, Point

SPELLINGS = [*ARRAYS, *ROWS, *NAMED]
# With the relative size of the last place, for momenta of about 100.
FORMATS = {".17g": 1e-15, ".15e": 1e-14, ".9e": 1e-9, ".10f": 1e-12, ".7g": 1e-6, ".6g": 1e-5}
FORMATS |= {".3f": 1e-5, ".2f": 1e-4, ".4e": 1e-4}


def expected(event):
    """The invariants from the doubles, labelled by the rule in the manual."""
    names = event.names
    legs = [
        (x, [-y for y in p] if k < 2 else p, k < 2)
        for k, (x, p) in enumerate(zip(names, event.momenta, strict=True))
    ]
    flavours = list(dict.fromkeys(x[0] for x in names if x != "g"))
    quarks, antiquarks = (
        [
            p
            for f in flavours
            for x, p, side in legs
            if x[0] == f and (x.endswith("~") != side) == anti
        ]
        for anti in (False, True)
    )
    ordered = quarks + [p for x, p, _ in legs if x == "g"] + antiquarks[::-1]
    n, masses = len(ordered), [event.masses[[x[0] for x in names].index(f)] for f in flavours]

    def s(i, j):
        p, q = ordered[i - 1], ordered[j - 1]
        delta = masses[i - 1] ** 2 if i + j == n + 1 and i <= len(masses) else 0
        return 2 * (p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3] + delta)

    return s


def written(generator, spelling, event, digits, damage=None):
    names, signs = event.names, generator.choice([(1, 1), (-1, 1), (1, -1)])
    order = list(range(len(names)))
    if spelling in NAMED:
        # Gluons keep their order, since nothing else tells them apart.
        quarks = [k for k in order[2:] if names[k] != "g"]
        moved = dict(zip(quarks, generator.sample(quarks, len(quarks)), strict=True))
        order, signs = [moved.get(k, k) for k in order], (1, 1)
    axes = generator.choice([(0, 1, 2, 3), (1, 2, 3, 0)])
    rows = [[f"{signs[k > 1] * event.momenta[k][a] + 0:{digits}}" for a in axes] for k in order]
    names = [names[k] for k in order]
    if damage:
        names, rows = damage(generator, names, rows)
    if spelling in NAMED:
        return NAMED[spelling](names, rows)
    if spelling in ARRAYS and generator.random() < 0.3:
        rows = list(map(list, zip(*rows, strict=True)))
    return (ARRAYS | ROWS)[spelling](rows)


def read(path, generator, text, **options):
    path.write_bytes(ENCODINGS[generator.choice(list(ENCODINGS))](text))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return Point(path, **options), [str(x.message) for x in caught]


def check_ordinary(path, spelling, seed):
    generator = Random(f"{spelling}{seed}")
    event, digits = random_event(generator), generator.choice(list(FORMATS))
    text = written(generator, spelling, event, digits)
    point, doubts = read(path, generator, text, process=event.process)
    s, energy = expected(event), max(p[0] for p in event.momenta)
    for name, value in point.invariants.items():
        wanted = s(*map(int, name.split("_")[1:]))
        assert abs(value - wanted) < 50 * (FORMATS[digits] + 1e-13) * energy**2, text
    flavours = dict.fromkeys(x[0] for x in event.names if x != "g")
    for flavour, mass in zip(flavours, point.masses, strict=True):
        true = event.masses[[x[0] for x in event.names].index(flavour)]
        is_doubted = any(f"mass of {flavour} is poorly known" in x for x in doubts)
        assert abs(mass - true) <= true / 1000 or (true and is_doubted), text


def without_a_row(generator, names, rows):
    k = generator.randrange(len(rows))
    return names[:k] + names[k + 1 :], rows[:k] + rows[k + 1 :]


def with_a_wrong_digit(generator, names, rows):
    """Any but the last few, which cannot be told from rounding."""
    row = generator.choice(rows)
    k = generator.choice([k for k, x in enumerate(row) if abs(float(x)) > 10])
    place = generator.choice([x.start() for x in re.finditer("[0-9]", row[k])][:7])
    digit = generator.choice([x for x in "123456789" if x != row[k][place]])
    row[k] = row[k][:place] + digit + row[k][place + 1 :]
    return names, rows


def check_damaged(path, spelling, seed):
    generator = Random(f"{spelling}{seed}")
    for damage in (without_a_row, with_a_wrong_digit):
        event = random_event(generator)
        text = written(generator, spelling, event, generator.choice([".11e", ".10f"]), damage)
        cause = "mass shell|not conserved" if damage is with_a_wrong_digit else "."
        with pytest.raises(ChyError, match=cause):
            read(path, generator, text, process=event.process)
        with pytest.raises(ChyError):
            read(path, generator, text)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling(spelling, tmp_path):
    for seed in range(3):
        check_ordinary(tmp_path / "point", spelling, seed)
    check_damaged(tmp_path / "point", spelling, 0)


@pytest.mark.slow
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_many_times(spelling, tmp_path):
    for seed in range(3, 43):
        check_ordinary(tmp_path / "point", spelling, seed)
    for seed in range(1, 11):
        check_damaged(tmp_path / "point", spelling, seed)
