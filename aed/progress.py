"""Long work tells how far it is, to whoever listens."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")
Listener = Callable[[str, int | None], None]
"""Gets what is being counted, with the count so far, or None at the end."""

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def counting(items: Iterable[_Item], what: str, every: int = 1000) -> Iterable[_Item]:
    tell = listener.get()
    return _told(items, what, every, tell) if tell else items


def _told(items: Iterable[_Item], what: str, every: int, tell: Listener) -> Iterator[_Item]:
    try:
        for count, item in enumerate(items, 1):
            if count % every == 0:
                tell(what, count)
            yield item
    finally:
        tell(what, None)
