"""Making and saving Matplotlib figures, without pyplot's global state."""

from __future__ import annotations

import io
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING

from .errors import check_choice
from .extras import require
from .files import FilePath, check_writable, suffix_of, write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PICTURE_SUFFIXES = (".png", ".pdf", ".svg")
# Dots to the inch: a screen's in a notebook, and enough for print in a file.
_NOTEBOOK_DPI, _FILE_DPI = 72, 150


def new_figure(width: float, height: float) -> tuple[Figure, Axes]:
    """Return an empty figure of that size in inches, and its axes."""
    figure = _matplotlib().Figure((width, height), layout="constrained")
    # Jupyter shows a figure by itself only once pyplot has been imported.
    vars(figure)["_repr_png_"] = partial(_encoded, figure, "png", dpi=_NOTEBOOK_DPI)
    return figure, figure.add_subplot()


def _matplotlib() -> ModuleType:
    return require("matplotlib.figure", "plot", "a picture")


def _encoded(figure: Figure, format: str, dpi: int) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=format, dpi=dpi)
    return buffer.getvalue()


def check_picture_path(path: FilePath) -> None:
    """Refuse a path with no picture suffix, one that cannot be written, or a lack of Matplotlib."""
    check_choice("picture suffix", suffix_of(path), _PICTURE_SUFFIXES)
    check_writable(path)
    _matplotlib()


def save_picture(figure: Figure, path: FilePath) -> None:
    """Write the figure atomically, in the format that the suffix of the path names."""
    write_atomically(path, _encoded(figure, suffix_of(path)[1:], dpi=_FILE_DPI))
