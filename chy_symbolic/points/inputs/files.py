"""Binary files of points: NumPy's arrays, and LHEH5."""

from collections.abc import Iterator
from io import BytesIO

from ...errors import ChyError, excerpt
from ...extras import require
from ...files import FilePath


def is_array_file(data: bytes) -> bool:
    """Tell whether these bytes are a .npy file."""
    return data.startswith(b"\x93NUMPY")


def array_in(data: bytes) -> object:
    """Return the array of a .npy file. A pickle in it is refused, and never run."""
    import numpy

    try:
        return numpy.load(BytesIO(data), allow_pickle=False)
    except (ValueError, EOFError, SyntaxError, MemoryError) as error:
        raise ChyError(f"it is no whole NumPy array of numbers: {error}") from None


def is_hdf5_file(head: bytes) -> bool:
    """Tell whether a file that starts with these bytes is in the format HDF5."""
    return head.startswith(b"\x89HDF\r\n\x1a\n")


def lheh5_events(path: FilePath) -> Iterator[object]:
    """Yield the events of a file in the format LHEH5, as pylhe reads them."""
    pylhe = require("pylhe", "events", "an LHEH5 file")
    try:
        yield from pylhe.LHEFile.fromfile(path).events
    # The library has no error of its own, and a file can be wrong in many ways.
    except Exception as error:
        raise ChyError(
            f"it is HDF5, but no whole and unpacked LHEH5 file of version 2: {excerpt(error, 120)}"
        ) from None
