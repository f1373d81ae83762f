"""Amplitudes modulo a prime, from the recursion and as a trace over the solutions."""

from collections.abc import Sequence

from ..algebra.fields import Element
from ..algebra.gaussian import Gaussian, ModularGaussians
from ..amplitudes.recursion import Recursion
from ..bcj.at_point import coefficients
from ..bcj.inverses import Inverse
from ..errors import CheckError
from ..kinematics.invariants import Invariants
from ..kinematics.momenta import Kinematics
from ..progress import Progress
from ..scattering.support import Support
from ..words.alphabet import Alphabet
from ..words.relations import reduce_to_dyck
from ..words.word import Letters
from .factors import barred_factors, cyclic_sum


def modular_values(
    legs: Kinematics,
    s: Invariants,
    word: Letters,
    helicities: Sequence[Sequence[int]],
    inverse: Inverse | None,
    progress: Progress,
) -> list[Gaussian]:
    """Return A(word) for each choice of helicities, with i formal. The CHY sum must give the same,
    unless there is no `inverse` to build it with."""
    assert s.field.prime
    field, alphabet, recursion = ModularGaussians(s.field.prime), legs.alphabet, Recursion(legs)
    weights = _basis_weights(alphabet, s, word, inverse, progress) if inverse else None
    values = []
    for done, choice in enumerate(helicities):
        progress("amplitudes: helicities", done, len(helicities))
        direct = field.image(recursion.amplitude(word, choice))
        if weights is not None:
            basis = (field.image(recursion.amplitude(w, choice)) for w in alphabet.basis)
            if field.dot(map(field.image, weights), basis) != direct:
                raise CheckError(f"two routes to the amplitude differ modulo {field.prime}")
        values.append(field.unit * direct)
    return values


def _basis_weights(
    alphabet: Alphabet, s: Invariants, word: Letters, inverse: Inverse, progress: Progress
) -> list[Element]:
    """Return the coefficient of each amplitude of B in the sum of J C-hat(word) E-hat."""
    support = Support(s, progress)
    z = support.punctures
    cyclic = cyclic_sum(z, reduce_to_dyck(alphabet, word))
    sums = [support.sum(z, cyclic * factor) for factor in barred_factors(alphabet, z)]
    return s.field.multiply([sums], coefficients(alphabet, s, inverse))[0]
