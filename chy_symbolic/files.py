"""The one place where files are read, decoded and written."""

import codecs
import gzip
import json
import os
import re
import stat
import sys
import zlib
from collections.abc import Generator, Hashable, Iterable, Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path
from typing import IO, Any, BinaryIO

from .errors import ChyError, SizeLimitError, excerpt
from .interrupts import tidy_interrupt

FilePath = str | os.PathLike[str]
Record = dict[str, Any]
"""Parsed JSON, which may hold anything until it is checked."""
MEGABYTE = 2**20
# Linux follows no more symbolic links than these.
_MOST_LINKS = 40
# UTF-16 with no mark shows by its zero bytes: every other one, in text that is nearly all ASCII.
_SHARE_OF_ZEROS = 0.8
# The name of a draft starts with so many characters of its target's, which may be at the limit.
_DRAFT_NAME = 40
_GZIP = b"\x1f\x8b"

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class FileError(ChyError):
    """A file cannot be read. The message names the file already."""


class FileSizeError(FileError, SizeLimitError):
    """A file is too large. The message names the file already."""


def file_name(path: FilePath) -> str:
    """Return the path for a message, with an escape for each byte of it that is no Unicode."""
    return os.fsencode(path).decode(sys.getfilesystemencoding(), errors="backslashreplace")


def require_path(path: object) -> None:
    """Refuse an argument that is no path. Python would take an integer for an open file."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise ChyError(f"give the path of a file, and not an object of type {type(path).__name__}")


def suffix_of(path: FilePath | None) -> str:
    """Return the suffix of a path in lower case, with its dot. No path has none."""
    if path is None:
        return ""
    require_path(path)
    return Path(path).suffix.lower()


@contextmanager
def naming_file(path: FilePath) -> Iterator[None]:
    """Put the name of the file before each error of the block that does not have it."""
    try:
        yield
    except FileError:
        raise
    except ChyError as error:
        raise type(error)(f"{file_name(path)}: {error}") from None


def read_text(path: FilePath, megabytes: int, kind: str) -> str:
    """Return the text of a file in any usual encoding, with Unix line ends. `kind` says what it
    should hold, for the refusal of one over `megabytes`."""
    require_path(path)
    limit = megabytes * MEGABYTE
    try:
        with open(path, "rb") as file:
            # A pipe reports no size, so the read is bounded too.
            too_large = os.fstat(file.fileno()).st_size > limit
            data = b"" if too_large else file.read(limit + 1)
    except OSError as error:
        raise FileError(f"cannot read {file_name(path)}: {error.strerror}") from None
    if too_large or len(data) > limit:
        raise too_large_error(path, megabytes, kind)
    return decoded(data, path)


def too_large_error(path: FilePath, megabytes: int, kind: str) -> FileSizeError:
    """Return the refusal of a file that is too large to hold one `kind`."""
    return FileSizeError(
        f"{file_name(path)} is larger than {megabytes} MB; give a file with one {kind}"
    )


def read_blocks(path: FilePath) -> Generator[bytes, None, None]:
    """Yield a file or a pipe one megabyte at a time, unpacked if it is gzipped."""
    try:
        with open(path, "rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(_GZIP) else file
            yield from _in_megabytes(stream)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise FileError(
            f"{file_name(path)} is a damaged or unfinished gzip file: {error}"
        ) from None
    except OSError as error:
        raise FileError(f"cannot read {file_name(path)}: {error.strerror}") from None


def _in_megabytes(stream: BufferedIOBase) -> Iterator[bytes]:
    """Yield full megabytes and then the rest, even if the file is cut off."""
    block = bytearray()
    try:
        while piece := stream.read1(MEGABYTE - len(block)):
            block += piece
            if len(block) == MEGABYTE:
                yield bytes(block)
                block.clear()
    except EOFError:
        if block:
            yield bytes(block)
        raise
    if block:
        yield bytes(block)


def decoded(data: bytes, path: FilePath) -> str:
    """Return the bytes of a file as text with Unix line ends. Refuse a binary or empty file."""
    text = data.decode(encoding_of(data), errors="replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n").strip("\ufeff\x1a")
    if "\0" in text or data.startswith((b"PK\x03\x04", _GZIP)):
        raise FileError(f"{file_name(path)} is not a text file; unpack it, or save it as text")
    if not text.strip():
        raise FileError(f"{file_name(path)} is empty")
    return text


def encoding_of(data: bytes) -> str:
    """Return the name of the encoding that the bytes are in."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for zeros, encoding in ((data[1::2], "utf-16-le"), (data[::2], "utf-16-be")):
        if zeros.count(0) > _SHARE_OF_ZEROS * len(zeros):
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # Only comments can hold such bytes, so any one-byte code page reads the numbers alike.
        return "cp1252"
    return "utf-8"


def parse_json(text: str, path: FilePath, **options: Any) -> Any:
    """Return what the JSON text holds. Refuse a key that has two values. `path` names the text in
    an error, and `options` go to `json.loads`."""
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, **options)
    except json.JSONDecodeError as error:
        raise FileError(
            f"{file_name(path)} is not valid JSON, or is cut off: {error.msg} "
            f"(line {error.lineno}, column {error.colno})"
        ) from None
    except (RecursionError, ValueError) as error:
        raise FileError(f"{file_name(path)} cannot be read as JSON: {error}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> Record:
    record: Record = {}
    for key, value in pairs:
        if record.setdefault(key, value) != value:
            raise ValueError(f"the key {excerpt(key)} appears twice with different values")
    return record


def stamp(kind: str, version: int) -> Record:
    """Return the keys that open every saved record."""
    return {"format": f"chy-symbolic/{kind}", "version": version}


def read_record(path: FilePath, kind: str, version: int, megabytes: int) -> Record:
    """Return a saved JSON record of the given kind, no newer than `version`."""
    text = read_text(path, megabytes, kind)
    if not text.lstrip().startswith(("{", "[")):
        raise FileError(
            f"{file_name(path)} is not JSON, and a {kind} file is read only in that format; "
            "save it again under a name that ends in .json"
        )
    record = parse_json(text, path)
    expected = stamp(kind, version)["format"]
    found = record.get("format") if isinstance(record, dict) else None
    if found != expected:
        detail = f"its format is {excerpt(found)}" if found else "it has no 'format' key"
        raise FileError(f"{file_name(path)} is not a {expected} file: {detail}")
    saved = record.get("version")
    if type(saved) is not int or saved < 1:
        raise FileError(f"{file_name(path)} has no valid format version")
    if saved > version:
        raise FileError(
            f"{file_name(path)} has format version {saved}, and this release reads up to version "
            f"{version}; upgrade chy-symbolic"
        )
    return record


def check_writable(path: FilePath) -> None:
    """Refuse a path that cannot be written, before long work rather than after it."""
    require_path(path)
    target = Path(path)
    if target.is_dir():
        raise ChyError(f"cannot write {file_name(path)}: it is a folder")
    if not target.parent.is_dir():
        raise ChyError(f"cannot write {file_name(path)}: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise ChyError(f"cannot write {file_name(path)}: permission denied")


def file_identity(path: FilePath) -> Hashable | None:
    """Return a key that is equal for all paths to one file, whether or not it exists yet. A device
    or a pipe holds nothing that could be lost, and has None."""
    target = Path(path)  # This drops a last slash, as writing does.
    try:
        return _identity_of(target.stat())
    except OSError:
        name = os.path.normcase(os.path.realpath(target))
        return name.casefold() if sys.platform == "darwin" else name


def open_file_identity(file: IO[str]) -> Hashable | None:
    """Return the key of `file_identity` for an open file, or None if it is not on disk."""
    try:
        return _identity_of(os.fstat(file.fileno()))
    except OSError:
        return None


def _identity_of(status: os.stat_result) -> Hashable | None:
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def is_stream(path: FilePath) -> bool:
    """Tell whether the path is a device, a pipe, or the name of an open file descriptor."""
    return bool(_open_descriptor(path)) or (Path(path).exists() and not Path(path).is_file())


def _open_descriptor(path: FilePath) -> re.Match[str] | None:
    """Return the process and the descriptor that the path leads to, if it does. /dev/stdout leads
    through /proc/PID/fd/1 to the shell's file, so each link is looked at."""
    step = Path(path)
    for _ in range(_MOST_LINKS):
        step = step.parent.resolve() / step.name
        found = re.fullmatch(r"(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)", str(step))
        if found or not step.is_symlink():
            return found
        step = step.parent / step.readlink()
    raise ChyError(f"cannot write {file_name(path)}: its symbolic links form a loop")


def _open_stream(path: FilePath) -> BinaryIO:
    found = _open_descriptor(path)
    is_ours = found is not None and found[1] in (None, str(os.getpid()))
    if sys.stdout is not None and not sys.stdout.closed:
        sys.stdout.flush()
    # Opened anew, a file would not share its position with the shell's descriptor.
    return open(os.dup(int(found[2])), "wb") if found and is_ours else open(path, "ab")


def _as_utf8(text: str) -> bytes:
    """Encode the text. A message may quote a file name that is no Unicode, and that is escaped."""
    return text.encode(errors="backslashreplace")


def write_in_pieces(path: FilePath, pieces: Iterable[str]) -> None:
    """Write each piece to the file before the next is made, so that an interruption keeps it."""
    try:
        with _open_stream(path) if is_stream(path) else open(path, "wb") as file:
            for piece in pieces:
                file.write(_as_utf8(piece))
                file.flush()
    except OSError as error:
        raise ChyError(f"cannot write {file_name(path)}: {error.strerror}") from None


@tidy_interrupt()
def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Replace the file whole or leave it as it was. A stream is written to, never replaced."""
    check_writable(path)
    data = _as_utf8(content) if isinstance(content, str) else content
    try:
        if is_stream(path):
            with _open_stream(path) as stream:
                stream.write(data)
        else:
            _replace(path, data)
    except OSError as error:
        raise ChyError(f"cannot write {file_name(path)}: {error.strerror}") from None


def _replace(path: FilePath, data: bytes) -> None:
    target = Path(path).resolve()
    draft = target.with_name(f".{target.name[:_DRAFT_NAME]}.{os.urandom(4).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)
