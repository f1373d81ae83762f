"""Means over physical points against integrals over phase space, which are done by quadrature."""

from random import Random

import numpy as np
import pytest
from helpers import slow

from chy_symbolic import Process
from chy_symbolic.kinematics import phase_space

ENERGY = 1000
NODES, WEIGHTS = np.polynomial.legendre.leggauss(20)


def integral(mass, masses, function=lambda recoil: 1):
    """The integral over the phase space of a body with that mass, up to a constant, of a function
    of the mass that recoils against the first particle. It splits one particle off at a time."""
    first, *rest = masses

    def two_body(recoil):
        return (
            np.sqrt((mass**2 - (first + recoil) ** 2) * (mass**2 - (first - recoil) ** 2)) / mass**2
        )

    if len(rest) == 1:
        return two_body(rest[0]) * function(rest[0])
    low, high = sum(rest), mass - first
    # In this angle, the roots at both ends are smooth.
    angles = (NODES + 1) * np.pi / 2
    recoils = low + (high - low) * (1 - np.cos(angles)) / 2
    measures = WEIGHTS * np.sin(angles) * (high - low) * recoils
    return sum(
        w * two_body(x) * function(x) * integral(x, rest)
        for w, x in zip(measures, recoils, strict=True)
    )


def mean_of_energy(masses, power):
    def energy(recoil):
        return ((ENERGY**2 + masses[0] ** 2 - recoil**2) / (2 * ENERGY)) ** power

    return integral(ENERGY, masses, energy) / integral(ENERGY, masses)


def deviation(values, expected):
    """In standard errors."""
    return (np.mean(values) - expected) / np.std(values) * np.sqrt(len(values))


def deviations(events, masses):
    """For each final particle, those of the means of E and E^2."""
    return [
        deviation(events[:, k, 0] ** power, mean_of_energy(np.roll(masses, -k), power))
        for k in range(len(masses))
        for power in (1, 2)
    ]


def drawn(masses, count):
    generator = Random(1)
    return np.array([phase_space.flat_momenta(ENERGY, masses, generator) for _ in range(count)])


@pytest.mark.parametrize("count", [3, 4])
def test_the_quadrature_has_the_massless_moment(count):
    # The density of x = 2E/sqrt(s) is x (1 - x)^(count - 3).
    assert mean_of_energy([0] * count, 2) == pytest.approx(6 / count / (count + 1) * ENERGY**2 / 4)


@pytest.mark.parametrize(
    ("points", "pairs", "line_masses", "final_masses"),
    [slow((6, 0, None, [0, 0, 0, 0])), (5, 1, {1: 350}, [350, 0, 350])],
)
def test_means_over_seeds(points, pairs, line_masses, final_masses):
    process = Process(points, pairs)
    momenta = np.array(
        [process.random_point(seed=k, masses=line_masses).momenta for k in range(300)]
    )
    events = momenta[:, momenta[0, :, 0] > 0]
    assert max(map(abs, deviations(events, final_masses))) < 3.5
    directions = events[:, 0, 1:] / np.linalg.norm(events[:, 0, 1:], axis=1, keepdims=True)
    for axis in directions.T:
        assert abs(deviation(axis, 0)) < 3.5 and abs(deviation(axis**2, 1 / 3)) < 3.5


@pytest.mark.slow
@pytest.mark.parametrize(
    "masses", [[400, 0, 400], [4.7, 173, 173, 4.7], [0, 0, 0, 0], [300, 300, 0, 190, 190]]
)
def test_means_with_masses_to_a_few_parts_in_a_thousand(masses):
    assert max(map(abs, deviations(drawn(masses, 20000), masses))) < 3.5


def test_points_that_ignore_their_weights_are_noticed(monkeypatch):
    monkeypatch.setattr(phase_space, "_weight_bound", lambda *_: 0)
    assert max(map(abs, deviations(drawn([1, 1, 1, 1], 4000), [1, 1, 1, 1]))) > 5


@pytest.mark.parametrize("masses", [[499, 499], [1, 1, 0], [450, 450, 20, 20, 0], [99] * 10])
def test_no_weight_is_past_its_bound(masses):
    total = ENERGY - sum(masses)
    shares = np.random.default_rng(1).dirichlet([0.5] * (len(masses) - 1), 300)
    bound = phase_space._weight_bound(total, masses)
    assert bound / 5 < max(phase_space._weight(total * x, masses) for x in shares) <= bound
    assert drawn(masses, 1)[0].sum(axis=0) == pytest.approx([ENERGY, 0, 0, 0], abs=1e-9)
