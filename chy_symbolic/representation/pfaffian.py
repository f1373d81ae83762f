"""The reduced Pfaffian of Cachazo, He and Yuang, which is E-hat for pure gluons."""

from collections.abc import Callable, Sequence
from functools import cache

from ..algebra.fields import Element
from ..amplitudes.wave_functions import polarisation
from ..kinematics.momenta import Kinematics, twice_dot
from ..scattering.equations import Punctures


def reduced_pfaffian(
    kinematics: Kinematics,
    helicities: Sequence[int],
    z: Punctures,
    embed: Callable[[Element], Element],
) -> Element:
    """Pf' Psi = -Pf(Psi without rows and columns 1 and 2) / z_12. E-hat is (-1)^(n(n+1)/2) Pf' Psi.

    Psi = [[A, -C^T], [C, B]] holds 2 p_a.p_b, 2 e_a.p_b and 2 e_a.e_b over z_ab, where
    e = epsilon / sqrt(2). `embed` takes numbers into the field of `z`.
    """
    n, field = z.points, z.field
    legs = kinematics.legs.values()
    vectors = [leg.momentum for leg in legs] + list(map(polarisation, legs, helicities))

    @cache
    def entry(i: int, j: int) -> Element:
        if j == i + n:
            return field.sum(entry(j, k - 1) for k in z.finite if k - 1 != i)
        return embed(twice_dot(vectors[i], vectors[j])) * z.inverse(i % n + 1, j % n + 1)

    @cache
    def pfaffian(indices: tuple[int, ...]) -> Element:
        if not indices:
            return field.one
        first, rest = indices[0], indices[1:]
        return field.sum(
            (-entry(first, j) if k % 2 else entry(first, j)) * pfaffian(rest[:k] + rest[k + 1 :])
            for k, j in enumerate(rest)
        )

    return -z.inverse(1, 2) * pfaffian(tuple(range(2, 2 * n)))
