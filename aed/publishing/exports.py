"""The rows of each export."""

from collections.abc import Sequence
from functools import cache
from typing import TextIO

import sqlalchemy as sa

from aed.bibliography.citations import read_citation, read_citations
from aed.bibliography.references import reference
from aed.bibliography.search import hits
from aed.bibliography.short_codes import find_record
from aed.databank.selection import Filters, conditions, select_points
from aed.errors import unknown
from aed.formats.rows import write_rows
from aed.progress import counting
from aed.records.rows import Rows
from aed.store import views
from aed.store.schema.bibliography import citation

EXPORTS = ("measurements", "smoothed", "citations")
_POINT_VIEWS = {"measurements": views.measurements, "smoothed": views.smoothed_values}


def write_export(
    connection: sa.Connection, what: str, filters: Filters, out: TextIO, format: str
) -> int:
    """Returns the number of rows or records."""
    if what == "citations":
        from aed.formats.citations.writing import write_citations

        works = read_citations(connection, _record_numbers(connection, filters))
        return write_citations(counting(works, "records written"), out, format)
    return write_rows(_points(connection, what, filters), out, format)


def _points(connection: sa.Connection, what: str, filters: Filters) -> Rows:
    if what not in _POINT_VIEWS:
        raise unknown("export", what, EXPORTS, f"There are {', '.join(EXPORTS)}.")
    points = select_points(connection, _POINT_VIEWS[what], filters)
    source = points.columns.index("short_code")

    @cache
    def cited(code: str) -> str:
        return reference(read_citation(connection, find_record(connection, code)), titled=False)

    rows = ((*row, cited(row[source])) for row in points.values)
    return Rows([*points.columns, "reference"], rows)


def _record_numbers(connection: sa.Connection, filters: Filters) -> Sequence[int]:
    """With a system or property: the works that have such data."""
    query = hits(connection, filters.query or "").order_by(None)
    if filters.source is not None:
        query = query.where(citation.c.id == find_record(connection, filters.source))
    if having := conditions(connection, views.points, filters._replace(source=None, query=None)):
        query = query.where(
            citation.c.short_code.in_(sa.select(views.points.c.short_code).where(*having))
        )
    return connection.scalars(query).all()
