"""Exact computer algebra for the CHY representation of tree-level primitive QCD amplitudes.

Start from `Process`. Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .amplitudes.values import Amplitudes
    from .colour.squared.result import Squared, squared
    from .errors import CheckError, ChyError, PoleError, SizeLimitError
    from .loading import load
    from .operations.equality import Equality
    from .points.point import Point, read_events
    from .process import Process
    from .rank.ranks import Ranks, certify_rank, check_certificate
    from .representation.elimination import Elimination
    from .representation.factors import CyclicFactor, Factor
    from .representation.sample import Sample
    from .representation.solutions import Solutions
    from .representation.verification import Verification
    from .results.closed_form import ClosedForm, WordMatrix
    from .results.comparison import Comparison
    from .results.pole_table import Poles
    from .scattering.many.result import ManySolutions
    from .words.word import Word, WordSum

__version__ = "0.3.0"

__all__ = [
    "Amplitudes",
    "CheckError",
    "ChyError",
    "ClosedForm",
    "Comparison",
    "CyclicFactor",
    "Elimination",
    "Equality",
    "Factor",
    "ManySolutions",
    "Point",
    "PoleError",
    "Poles",
    "Process",
    "Ranks",
    "Sample",
    "SizeLimitError",
    "Solutions",
    "Squared",
    "Verification",
    "Word",
    "WordMatrix",
    "WordSum",
    "certify_rank",
    "check_certificate",
    "load",
    "read_events",
    "squared",
]

# Searched in this order, lightest first, so that `chy --help` loads no mathematics.
_HOMES = (
    "errors",
    "words.word",
    "points.point",
    "process",
    "results.closed_form",
    "results.pole_table",
    "operations.equality",
    "results.comparison",
    "representation.factors",
    "representation.elimination",
    "representation.sample",
    "representation.solutions",
    "representation.verification",
    "scattering.many.result",
    "amplitudes.values",
    "rank.ranks",
    "loading",
    "colour.squared.result",
)

if not TYPE_CHECKING:  # A type checker would let every misspelt name through.

    def __getattr__(name: str) -> object:
        if name in __all__:
            for home in _HOMES:
                if hasattr(module := import_module(f"{__name__}.{home}"), name):
                    return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
