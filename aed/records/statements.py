"""What evaluators say about works and their numbers."""

from aed.records.base import Line, Name, OptionalLine, Record, Text
from aed.records.terms import Status


class Target(Record):
    """A dataset of a printed table or, with some of a state, one of its points."""

    printed_in: Line
    table: Line
    source: OptionalLine = None
    sample: OptionalLine = None
    property: OptionalLine = None
    system: OptionalLine = None
    temperature_c: float | None = None
    pressure_mpa: float | None = None
    molality: float | None = None


class Verdict(Record):
    """`source` is the work that gave it; else `author`, by default whoever records it."""

    status: Status
    reason: Text
    source: OptionalLine = None
    author: OptionalLine = None


class Judgement(Verdict):
    on: Target


class Statement(Record):
    """Words tied to a place in a work. `name` tells it from the work's other statements."""

    source: Line
    name: Name
    text: Text
    place: OptionalLine = None
    system: OptionalLine = None
    property: OptionalLine = None
    on: Target | None = None
