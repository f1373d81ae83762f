"""Which kind of file a point is in, and what its text holds."""

from contextlib import closing
from io import BytesIO

from ...errors import ChyError
from ...files import FilePath, decoded, naming_file, read_blocks, too_large_error
from ..options import Options
from ..reading import Reading
from .event_tags import is_event_file
from .json_text import is_json, json_in
from .les_houches import chosen_event, file_events
from .records import point_in_record
from .texts import read_text_point


def read_point(path: FilePath, options: Options, event: int | None) -> Reading:
    """Read the point of a file of any kind, or the event with that number."""
    with naming_file(path), closing(read_blocks(path)) as blocks:
        head = next(blocks, b"")
        if is_event_file(head):
            return chosen_event(file_events(head, blocks, options), event)
        if event is not None:
            raise ChyError("--event needs a Les Houches event file, and this is none")
        if next(blocks, None):
            raise too_large_error(path, 1, "point")
        if is_array_file(head):
            return point_in_record(array_in(head), options)
        text = decoded(head, path)
        if is_json(text, path):
            return point_in_record(json_in(text, path), options)
        return read_text_point(text, options)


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
