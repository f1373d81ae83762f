"""The square with every primitive amplitude as a sum over the scattering equations' solutions."""

from dataclasses import replace

import numpy
from flint import arb

from ...algebra.fields import BALLS, Rows
from ...amplitudes.batched import Plan
from ...bcj.inverses import PAPER, RECURSIVE
from ...bcj.singular import is_finite, rank_drop
from ...errors import CheckError, PoleError
from ...points.shell.measured import MeasuredMomenta
from ...progress import silent
from ...representation.numerical import basis_weights
from ..flavours import Pairing
from .partons import Partons
from .precise import DIGITS, colour_sum, in_balls

# The relative accuracy that is promised.
_AGREEMENT = 1e-10


def chy_sum(partons: Partons, point: MeasuredMomenta, colours: int, direct: arb) -> arb:
    """Return the summed square at g = 1. It must agree with `direct`, from the recursion: the sum
    is over the solutions at rounded invariants, which its balls do not know."""
    diagrams, basis = partons.diagrams, point.alphabet.basis
    plan = Plan(point.alphabet, [x.relabelled(w) for x in diagrams.pairings for w in basis])
    failure: Exception = CheckError("the CHY sum and the recursion differ")
    rows = [diagrams.plan.channels.index(x) for x in plan.channels]
    for digits in DIGITS:
        with in_balls(partons, point, digits) as (legs, propagators):
            try:
                weights = [_weights(point, pairing, digits) for pairing in diagrams.pairings]
            except PoleError as error:
                failure = PoleError(f"the CHY sum has no value, but the recursion has: {error}")
                continue
            known = plan.amplitudes(legs, propagators[rows]).reshape(len(weights), len(basis), -1)
            sums = [BALLS.multiply(a, b.tolist()) for a, b in zip(weights, known, strict=True)]
            total = colour_sum(partons, legs, numpy.concatenate(sums)[:, :, None], colours)
            if total is not None and abs(total - direct) < _AGREEMENT * direct:
                return total
    raise failure


def _weights(point: MeasuredMomenta, pairing: Pairing, digits: int) -> Rows:
    """Return the matrix that takes the basis amplitudes of a pairing to its CHY sums. Each pairing
    has equations of its own, since a line's mass enters where its ends meet."""
    alphabet = point.alphabet
    paired = replace(point, momenta=tuple(point.momenta[k - 1] for k in pairing.legs))
    exact = paired.invariants(digits)
    exact.require_nonzero()
    inverse = RECURSIVE if is_finite(alphabet, exact, RECURSIVE) else PAPER
    if inverse is PAPER and (drop := rank_drop(alphabet, exact)):
        raise PoleError(drop)
    return basis_weights(alphabet, exact, alphabet.word_set("W3"), inverse, silent)
