"""The one place where a user's file becomes text, and where an output becomes a file."""

import codecs
import contextlib
import os
import re
import stat
import unicodedata
from pathlib import Path

from strilka.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")
_CYRILLIC_IN_UTF8 = re.compile(rb"[\xd0\xd1][\x80-\xbf]")


def read_bytes(path: Path, limit_bytes: int) -> bytes:
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError.of("this is a folder, and a file is needed.", path)
        with path.open("rb") as file:
            data = file.read(limit_bytes + 1)
    except OSError as error:
        raise InputError.of(f"cannot be read: {error.strerror}.", path) from None
    if len(data) > limit_bytes:
        raise InputError.of(f"is larger than the limit of {limit_bytes // 2**20} MB.", path)
    return data


def decode(data: bytes, source: str) -> str:
    """UTF-8, UTF-16, UTF-32 or Windows-1251 bytes as text whose lines end in a line feed."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
        name = encoding.removesuffix("-sig").upper()
        message = f"this line is not valid {name}. Save the file as UTF-8."
        raise InputError.of(message, source, line) from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        message = f"holds the control character {ord(control[0]):#04x}. Is this a text file?"
        raise InputError.of(message, source, line)
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u00a0", " "))


def read_text(path: Path, limit_bytes: int) -> str:
    return decode(read_bytes(path, limit_bytes), str(path))


def same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def write_whole(path: Path, data: bytes) -> None:
    """Leaves at `path` either all of `data`, or what was there before."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".strilka-{os.urandom(8).hex()}.tmp"
    try:
        if target.exists() and not target.is_file():
            raise InputError.of("this is a folder or a device. Name a file.", path)
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        message = f"cannot be written: {error.strerror}. Choose another place."
        raise InputError.of(message, path) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    if start.count(0) > len(start) // 8:
        return "utf-16-le" if start[1::2].count(0) > start[0::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        # UTF-8 with a damaged byte must not pass for Windows-1251: every name would change.
        # Yet a few pairs of Windows-1251 letters are good UTF-8 by chance, so count.
        damaged = data.decode("utf-8", "replace").count("\ufffd")
        return "utf-8" if 4 * len(_CYRILLIC_IN_UTF8.findall(data)) > damaged else "windows-1251"
    return "utf-8"
