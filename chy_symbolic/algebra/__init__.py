"""Fields, matrices and polynomials, with no physics. `fields.Field` states their contract."""

from . import pickling as pickling
