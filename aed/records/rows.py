"""Rows on their way from a query to a file or a screen."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple


class Rows(NamedTuple):
    """`values` may be a stream that can be read only once."""

    columns: Sequence[str]
    values: Iterable[Sequence[Any]]
