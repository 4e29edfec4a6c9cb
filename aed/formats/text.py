"""Bytes to text, whatever program saved them."""

import codecs
from pathlib import Path

from aed.errors import InputError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_text(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    return decode(content, str(path))


def decode(content: bytes, name: str) -> str:
    """The text, with plain line ends. Warns where the encoding had to be assumed."""
    marked = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        place = f"{name}, line {content.count(10, 0, error.start) + 1}"
        if encoding or b"\x00" in content:
            raise InputError(f"{place}: not text. Save the file as UTF-8 text.") from None
        text = _legacy(content, place)
    if "\x00" in text:
        raise InputError(f"{name} is not text. Save the file as UTF-8 text.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _legacy(content: bytes, place: str) -> str:
    # Line by line, since a UTF-8 file may have had a line pasted in from an older one.
    lines = []
    for line in content.splitlines(keepends=True):
        try:
            lines.append(line.decode())
        except UnicodeDecodeError:
            try:
                lines.append(line.decode("cp1252"))
            except UnicodeDecodeError:
                raise InputError(f"{place}: unknown encoding. Save the file as UTF-8.") from None
    warn(f"{place}: not UTF-8, so read as Windows-1252. Check its accented letters.")
    return "".join(lines)
