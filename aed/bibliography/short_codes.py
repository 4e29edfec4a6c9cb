"""Short codes such as Riedel51: making them, and finding a work by one."""

import itertools
import re
import string
from collections.abc import Iterator, Sequence

import sqlalchemy as sa

from aed.bibliography.filing import plain_letters
from aed.errors import InputError, NotFoundError, unknown
from aed.records.citation import Citation
from aed.store.schema.bibliography import citation, retired_code

MAX_NAME_LETTERS = 40


def bare_code(work: Citation) -> str:
    """The code that a work gets if no other holds it."""
    names = [person.family for person in (*work.authors[:1], *work.editors[:1])]
    stems = (_stem(name) for name in (*names, work.corporate_body or ""))
    year = "ND" if work.year is None else f"{work.year % 100:02}"
    return next(filter(None, stems), "Anon") + year


def assign_codes(
    connection: sa.Connection, works: Sequence[Citation], *, insist: bool = True
) -> list[str]:
    """A code for each work. A chosen one that is taken is refused, or lettered if not `insist`."""
    wanted = [work.short_code or bare_code(work) for work in works]
    taken = _taken(connection, {code.lower() for code in wanted})
    codes: dict[int, str] = {}
    for number, work in enumerate(works):
        if work.short_code and work.short_code.lower() not in taken:
            taken.add(work.short_code.lower())
            codes[number] = work.short_code
        elif work.short_code and insist:
            raise InputError(
                f'The short code "{work.short_code}" is taken. Choose another, or leave it out.'
            )
    letters: dict[str, Iterator[str]] = {}
    for number, code in enumerate(wanted):
        if number not in codes:
            endings = letters.setdefault(code.lower(), _endings())
            codes[number] = next(code + end for end in endings if code.lower() + end not in taken)
            taken.add(codes[number].lower())
    return [codes[number] for number in range(len(works))]


def holder_of(connection: sa.Connection, code: str) -> int | None:
    """The record number that a code leads to, in any letter case."""
    key = code.strip().lower()
    if not key.isascii() or not key.isprintable():
        return None
    query = sa.union_all(
        sa.select(citation.c.id).where(citation.c.code_key == key),
        sa.select(retired_code.c.successor_id).where(retired_code.c.code_key == key),
    )
    found: int | None = connection.scalar(query)
    return found


def find_record(connection: sa.Connection, code: str) -> int:
    if found := holder_of(connection, plain_letters(code)):
        return found
    known = connection.scalars(sa.select(citation.c.short_code))
    error: NotFoundError = unknown("short code", code, known, "aed index short-code lists all.")
    raise error


def code_of(connection: sa.Connection, record_number: int) -> str:
    query = sa.select(citation.c.short_code).where(citation.c.id == record_number)
    return str(connection.scalar(query))


def _stem(name: str) -> str:
    stem = ""
    for word in re.findall(r"[A-Za-z]+", plain_letters(name)):
        if stem and len(stem + word) > MAX_NAME_LETTERS:
            break
        # McCleskey keeps its inner capital; RIEDEL, as some exports write it, does not.
        stem += word.capitalize() if word.isupper() else word[0].upper() + word[1:]
    return stem[:MAX_NAME_LETTERS]


def _endings() -> Iterator[str]:
    for length in itertools.count():
        yield from map("".join, itertools.product(string.ascii_lowercase, repeat=length))


def _taken(connection: sa.Connection, starts: set[str]) -> set[str]:
    taken: set[str] = set()
    for key in (citation.c.code_key, retired_code.c.code_key):
        query = sa.select(key)
        if len(starts) < 20:
            query = query.where(sa.or_(sa.false(), *(key.startswith(start) for start in starts)))
        taken.update(connection.scalars(query))
    return taken
