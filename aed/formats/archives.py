"""The XML files of a folder or of a tar, zip or gzip archive, read without unpacking it."""

import gzip
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from aed.errors import InputError

MAX_MEMBER_MIB = 100
MAX_MEMBERS = 100_000
MAX_TOTAL_GIB = 20
Member = tuple[str, bytes | InputError]


def is_archive(head: bytes) -> bool:
    packed = (b"PK\x03\x04", b"\x1f\x8b", b"BZh9", b"\xfd7zXZ")
    return head.startswith(packed) or head[257:262] == b"ustar"


def members(path: Path) -> Iterator[Member]:
    """Each with its name, and its content or why that cannot be read."""
    count = total = 0
    try:
        for name, content in _members(path):
            count, total = (
                count + 1,
                total + (len(content) if isinstance(content, bytes) else MAX_MEMBER_MIB << 20),
            )
            if count > MAX_MEMBERS or total > MAX_TOTAL_GIB << 30:
                raise InputError(
                    f"{path} holds over {MAX_MEMBERS:,} files or {MAX_TOTAL_GIB} GiB. Split it."
                )
            yield name, content
    except (
        OSError,
        EOFError,
        tarfile.TarError,
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
    ) as error:
        raise InputError(f"{path} cannot be read as an archive: {error}.") from None


def _members(path: Path) -> Iterator[Member]:
    if path.is_dir():
        for file in sorted(path.rglob("*")):
            if _is_wanted(file.name) and file.is_file():
                try:
                    with file.open("rb") as opened:
                        yield str(file), _read(opened)
                except OSError as error:
                    yield str(file), InputError(f"it cannot be read: {error.strerror}.")
    elif zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            for name in filter(_is_wanted, archive.namelist()):
                try:
                    with archive.open(name) as packed:
                        yield f"{path}/{name}", _read(packed)
                except (RuntimeError, zipfile.BadZipFile, zlib.error) as error:
                    yield f"{path}/{name}", InputError(f"it cannot be read: {error}.")
    elif tarfile.is_tarfile(path):
        with tarfile.open(path, "r|*") as tape:
            for entry in tape:
                if entry.isfile() and _is_wanted(entry.name) and (inner := tape.extractfile(entry)):
                    yield f"{path}/{entry.name}", _read(inner)
    else:
        with gzip.open(path) as single:
            yield str(path), _read(single)  # type: ignore[arg-type]


def _is_wanted(name: str) -> bool:
    return name.lower().endswith(".xml") and not PurePosixPath(name).name.startswith(".")


def _read(file: IO[bytes]) -> bytes | InputError:
    content = file.read((MAX_MEMBER_MIB << 20) + 1)
    return (
        InputError(f"it is over {MAX_MEMBER_MIB} MiB.")
        if len(content) > MAX_MEMBER_MIB << 20
        else content
    )
