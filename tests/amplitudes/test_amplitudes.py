import json
from random import Random

import pytest
import sympy
from helpers import DATA, cases

from chy_symbolic import Point, Process
from chy_symbolic.algebra.fields import RATIONALS, PrimeField
from chy_symbolic.algebra.gaussian import GAUSSIAN_RATIONALS
from chy_symbolic.amplitudes.recursion import Recursion
from chy_symbolic.amplitudes.wave_functions import quark_spinor, slash
from chy_symbolic.kinematics.momenta import angle_bracket, random_kinematics, scaled
from chy_symbolic.words.alphabet import Alphabet


@pytest.mark.parametrize(
    "path", sorted((DATA / "amplitudes").iterdir()), ids=lambda path: path.stem
)
def test_an_independent_generator(path):
    point = Point(path)
    for primitive in json.loads(path.read_text())["primitives"]:
        values = Process(point.points, point.pairs).amplitude(primitive["word"], at=point)
        assert set(primitive["abs2"]) <= set(values)
        for helicities, pair in values.items():
            expected = primitive["abs2"].get(helicities, 0)
            assert [abs(x) ** 2 for x in pair] == pytest.approx([expected] * 2, rel=1e-9, abs=0)


class WithPolarisation(Recursion):
    """The recursion with any vector in place of one gluon's polarisation."""

    def __init__(self, point, gluon, vector):
        super().__init__(point)
        self.own = {(gluon,): vector, (-gluon,): vector}

    def _propagated(self, states):
        return self.own.get(states) or super()._propagated(states)


@pytest.mark.parametrize(("n", "pairs"), [(n, pairs) for n, pairs in cases(4, 7) if n > 2 * pairs])
def test_gauge_invariance(n, pairs):
    alphabet, generator = Alphabet(n, pairs), Random(n)
    point = random_kinematics(alphabet, PrimeField(), generator, massive=True)
    gluon, helicities = pairs + 1, [(-1) ** k for k in range(n)]
    longitudinal = WithPolarisation(point, gluon, point.legs[gluon].momentum)
    arbitrary = WithPolarisation(point, gluon, point.legs[n].momentum)
    words = generator.sample(list(alphabet.words(0)), 24)
    assert not any(longitudinal.amplitude(word, helicities) for word in words)
    assert any(arbitrary.amplitude(word, helicities) for word in words)


@pytest.mark.parametrize("pairs", [0, 1])
@pytest.mark.parametrize("n", [4, 5, 6])
def test_mhv_formulas_with_their_phases(n, pairs):
    alphabet, field = Alphabet(n, pairs), GAUSSIAN_RATIONALS
    point = random_kinematics(alphabet, field, Random(n))
    recursion = Recursion(point)

    def bracket(i, j):
        return angle_bracket(point.legs[i].flat.angle, point.legs[j].flat.angle)

    for word in Random(n).sample(list(alphabet.words(0)), 12):
        cycle = field.product(bracket(word[k - 1], word[k]) for k in range(n))
        for minus, plus in ((1, n), (n, 1)):
            helicities = [-1 if k in (minus, 2) else 1 for k in alphabet.letters]
            numerator = bracket(minus, 2) ** 3 * bracket(plus if pairs else minus, 2)
            sign = field(-1 if pairs and minus == n else 1)
            assert recursion.amplitude(word, helicities) == sign * numerator / cycle


@pytest.mark.parametrize("gaussian", [False, True])
@pytest.mark.parametrize(("n", "pairs"), [(4, 2), (7, 2), (8, 4)])
def test_samples_are_exactly_on_shell(n, pairs, gaussian):
    sample = Process(n, pairs).sample(massive=True, gaussian=gaussian)
    masses = [*sample.masses, *[0] * (n - 2 * pairs), *reversed(sample.masses)]
    assert (
        all(sample.masses) and [sum(axis) for axis in zip(*sample.momenta, strict=True)] == [0] * 4
    )
    for (e, x, y, z), mass in zip(sample.momenta, masses, strict=True):
        assert sympy.expand(e**2 - x**2 - y**2 - z**2 - mass**2) == 0


@pytest.mark.parametrize("helicity", [1, -1])
def test_spinors_solve_the_dirac_equation(helicity):
    leg = random_kinematics(Alphabet(4, 2), RATIONALS, Random(1), massive=True).legs[1]
    spinor = quark_spinor(leg, helicity)
    assert slash(leg.momentum, spinor) == scaled(-leg.mass, spinor)


def test_a_quark_at_rest_and_a_beam_near_the_axis():
    """The sum over spins is the same in any frame, so compare with a boost by 3/5 along x."""
    rest = [[-4, 0, 0, 0], [-4, 0, 0, 4], [2, 2, 0, 0], [6, -2, 0, -4]]
    boosted = [[(5 * e + 3 * x) / 4, (5 * x + 3 * e) / 4, y, z] for e, x, y, z in rest]
    totals = []
    for momenta in (rest, boosted, [[e, x + 1e-30, y, z] for e, x, y, z in rest]):
        values = Process(4, 1).amplitude(1234, at={"masses": [4], "momenta": momenta})
        totals.append(sum(abs(direct) ** 2 for direct, _ in values.values()))
    assert totals == pytest.approx([totals[0]] * 3, rel=1e-12) and totals[0] > 0
