"""The order in which a librarian files names and titles."""

import re
from functools import lru_cache

from aed.records.words import plain_letters


@lru_cache(maxsize=1 << 16)
def filing_key(heading: str) -> str:
    """Word by word, the family name first, numbers by size; case and accents do not count."""
    parts = plain_letters(heading).lower().split(",")
    words = (" ".join(re.findall(r"[a-z]+|\d+", part)) for part in parts)
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), "\x01".join(words))


def initial(heading: str) -> str:
    """The letter under which a heading files; # for a digit or sign."""
    letter = filing_key(heading)[:1].upper()
    return letter if letter.isalpha() else "#"
