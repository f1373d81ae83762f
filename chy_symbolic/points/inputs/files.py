"""Binary files of points: NumPy's arrays, and LHEH5."""

import zlib
from collections.abc import Iterator
from io import BytesIO

from ...errors import ChyError, excerpt
from ...extras import require
from ...files import MEGABYTE, FilePath

# An archive is unpacked in memory, so it may not grow past this.
_MOST_UNPACKED_MEGABYTES = 256
# The name of the first member of a zip archive starts here, four bytes after its length.
_FIRST_NAME = 30


def is_array_file(data: bytes) -> bool:
    """Tell whether these bytes are a .npy file, or an archive of them."""
    length = int.from_bytes(data[_FIRST_NAME - 4 : _FIRST_NAME - 2], "little")
    name = data[_FIRST_NAME : _FIRST_NAME + length]
    return data.startswith(b"\x93NUMPY") or (data.startswith(b"PK") and name.endswith(b".npy"))


def array_in(data: bytes) -> object:
    """Return the array of a .npy file, or those of a .npz file by name, unless it has only one. A
    pickle is refused, and never run."""
    import zipfile

    import numpy

    try:
        loaded = numpy.load(BytesIO(data), allow_pickle=False)
        if isinstance(loaded, numpy.ndarray):
            return loaded
        if sum(x.file_size for x in loaded.zip.infolist()) > _MOST_UNPACKED_MEGABYTES * MEGABYTE:
            raise ValueError(f"it unpacks to over {_MOST_UNPACKED_MEGABYTES} MB")
        arrays = dict(loaded)
    except (
        ValueError,
        EOFError,
        SyntaxError,
        MemoryError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise ChyError(f"it is no whole NumPy array of numbers: {error}") from None
    return next(iter(arrays.values())) if len(arrays) == 1 else arrays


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
