"""Optional dependencies."""

from importlib import import_module
from types import ModuleType

from .errors import ChyError


def require(module: str, extra: str) -> ModuleType:
    """Import and return the module, or say which extra of this package installs it."""
    try:
        return import_module(module)
    except ImportError:
        raise ChyError(
            f"this needs {module.split('.')[0]}; in a clone of the repository, "
            f'install it with: pip install ".[{extra}]"'
        ) from None
