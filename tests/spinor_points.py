"""Points with spinors or momenta, and a reader of bracket formulas that is not the package's."""

import json
import re
from fractions import Fraction
from functools import cache
from random import Random

import numpy as np
from flint import nmod

from chy_symbolic.algebra.fields import PrimeField
from chy_symbolic.algebra.gaussian import SPLIT_FIELD
from chy_symbolic.amplitudes.recursion import Recursion
from chy_symbolic.kinematics.momenta import random_kinematics
from chy_symbolic.words.alphabet import Alphabet


def signs(text):
    return [1 if x == "+" else -1 for x in text]


@cache
def modular_point(n, pairs, lines=(), seed=1):
    """The recursion at a random point modulo a prime, at which those lines have a mass."""
    field, generator = PrimeField(SPLIT_FIELD.prime), Random(seed)
    masses = [field.random(generator) * (a in lines) for a in range(1, pairs + 1)]
    return Recursion(random_kinematics(Alphabet(n, pairs), field, generator, masses=masses))


def saved_value(result, point, scales=None):
    """The last statement of the JSON, by Python's own arithmetic. `scales` multiplies the angle
    and square spinor of a label by a pair of numbers; the key m is for the masses."""
    record, scales = json.loads(result.export("json")), scales or {}

    def spinor(label, kind):
        leg = point.legs[int(label.lstrip("r"))]
        vector = leg.reference if label[0] == "r" else leg.flat
        scale = scales.get(label, (1, 1))[kind == "b"]
        return [scale * x for x in (vector.angle if kind == "a" else vector.square)]

    class Names(dict):
        def __missing__(self, name):
            head, *labels = name.split("_")
            if head in ("a", "b"):
                x, y = (spinor(label, head) for label in labels)
                return (x[0] * y[1] - x[1] * y[0]) * (1 if head == "a" else -1)
            if head == "m":
                return point.legs[int(labels[0])].mass * scales.get("m", 1)
            assert head == "s", name
            return point.invariants.of(sum(1 << int(k) for k in labels)) * scales.get("m", 1) ** 2

    names = Names(I=SPLIT_FIELD.unit, number=lambda x: nmod(x, SPLIT_FIELD.prime))
    for name, text in record["definitions"] + record["results"]:
        text = re.sub(r"(?<!\w)(?<!\*\*)(\d+)", r"number(\1)", text)
        names[name] = eval(text, {}, names)
    return names[name]


def integer_spinors(n, seed=1, fixed=None):
    """The last two square spinors follow from the rest. `fixed` sets some angle spinors."""
    generator = Random(seed)
    angle = [[generator.randint(-99, 99) for _ in "ab"] for _ in range(n - 2)] + [[1, 0], [0, 1]]
    angle = [(fixed or {}).get(k, x) for k, x in enumerate(angle, 1)]
    square = [[generator.randint(-99, 99) for _ in "ab"] for _ in range(n - 2)]
    for a in (0, 1):
        square.append([-sum(x[a] * y[b] for x, y in zip(angle[: n - 2], square)) for b in (0, 1)])  # noqa: B905
    return {"angle_spinors": angle, "square_spinors": square}


def real_momenta(masses, count=1, seed=1):
    """By point, leg and component. The first and last legs come in along z."""
    generator, masses = np.random.default_rng(seed), np.array(masses, float)
    space = generator.normal(0, 900, (count, len(masses) - 2, 3))
    space -= space.mean(axis=1, keepdims=True)
    energies = np.sqrt((space**2).sum(axis=2) + masses[1:-1] ** 2)
    half = energies.sum(axis=1) / 2
    z, zero = np.sqrt(half**2 - masses[0] ** 2), np.zeros(count)
    beams = [np.stack([-half, zero, zero, sign * z], axis=1)[:, None] for sign in (1, -1)]
    final = np.concatenate([energies[..., None], space], axis=2)
    return np.concatenate([beams[0], final, beams[1]], axis=1)


def as_source(momenta, line_masses):
    rows = [[str(x).strip("()") for x in p] for p in momenta.tolist()]
    return {"momenta": rows, "masses": [str(Fraction(x)) for x in line_masses]}


def leg_masses(n, line_masses):
    return [*line_masses, *[0] * (n - 2 * len(line_masses)), *line_masses[::-1]]
