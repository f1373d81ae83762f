"""Exact computer algebra for the CHY representation of tree-level primitive QCD amplitudes.

Start from `Process`. Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api.amplitudes import Amplitudes, Verification
    from .api.closed_form import ClosedForm, WordMatrix, load
    from .api.elimination import Elimination
    from .api.factors import CyclicFactor, Factor
    from .api.point import Point
    from .api.process import Process
    from .api.ranks import Ranks, certify_rank, check_certificate
    from .api.sample import Sample
    from .api.solutions import Solutions
    from .errors import CheckError, ChyError, PoleError, SizeLimitError
    from .words.word import Word, WordSum

__version__ = "0.1.0"

__all__ = [
    "Amplitudes",
    "CheckError",
    "ChyError",
    "ClosedForm",
    "CyclicFactor",
    "Elimination",
    "Factor",
    "Point",
    "PoleError",
    "Process",
    "Ranks",
    "Sample",
    "SizeLimitError",
    "Solutions",
    "Verification",
    "Word",
    "WordMatrix",
    "WordSum",
    "certify_rank",
    "check_certificate",
    "load",
]

# Searched in this order, lightest first, so that `chy --help` loads no mathematics.
_HOMES = (
    "errors",
    "words.word",
    "api.point",
    "api.closed_form",
    "api.factors",
    "api.ranks",
    "api.process",
    "api.solutions",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"{__name__}.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
