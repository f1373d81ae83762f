"""Optional dependencies."""

import sys
from importlib import import_module
from types import ModuleType

from .errors import ChyError


def require(module: str, extra: str, work: str = "this") -> ModuleType:
    """Import and return the module, or say how to install it. `work` is what needs it.

    The command names this Python and the library, and so needs no clone and no active environment.
    """
    try:
        return import_module(module)
    except ImportError:
        library = module.split(".")[0]
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        raise ChyError(
            f"{work} needs {library}, of the extra [{extra}]; "
            f"install it with: {python} -m pip install {library}"
        ) from None
