"""Optional dependencies."""

from importlib import import_module
from types import ModuleType

from .errors import ChyError


def require(module: str, extra: str, work: str = "this") -> ModuleType:
    """Import and return the module, or say which extra of this package installs it. `work`
    is what needs it."""
    try:
        return import_module(module)
    except ImportError:
        raise ChyError(
            f"{work} needs {module.split('.')[0]}; in a clone of the repository, "
            f'install it with: pip install ".[{extra}]"'
        ) from None
