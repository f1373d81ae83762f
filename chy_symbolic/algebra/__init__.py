"""Fields, matrices and polynomials; no physics."""

from . import pickling as pickling
