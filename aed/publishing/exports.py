"""The rows of each export."""

from functools import cache

import sqlalchemy as sa

from aed.bibliography.citations import read_citation, read_citations
from aed.bibliography.references import reference
from aed.bibliography.short_codes import find_record
from aed.databank.selection import Filters, conditions, select_points
from aed.errors import unknown
from aed.records.citation import Citation
from aed.records.rows import Rows
from aed.store import views

EXPORTS = ("measurements", "smoothed", "citations")
_POINT_VIEWS = {"measurements": views.measurements, "smoothed": views.smoothed_values}


def export_rows(connection: sa.Connection, what: str, filters: Filters) -> Rows:
    if what == "citations":
        return _citations(connection, filters)
    if what not in _POINT_VIEWS:
        raise unknown("export", what, EXPORTS, f"There are {', '.join(EXPORTS)}.")
    points = select_points(connection, _POINT_VIEWS[what], filters)
    source = points.columns.index("short_code")

    @cache
    def cited(code: str) -> str:
        return reference(read_citation(connection, find_record(connection, code)), titled=False)

    rows = ((*row, cited(row[source])) for row in points.values)
    return Rows([*points.columns, "reference"], rows)


def _citations(connection: sa.Connection, filters: Filters) -> Rows:
    """With a system or property: the works that have such data."""
    query = sa.select(views.citations.c.record_number)
    if filters.source is not None:
        query = query.filter_by(record_number=find_record(connection, filters.source))
    if having := conditions(connection, views.points, filters._replace(source=None)):
        sources = sa.select(views.points.c.short_code).where(*having)
        query = query.where(views.citations.c.short_code.in_(sources))
    columns = [*views.citations.c.keys(), "editors", "descriptors", "keywords"]
    works = read_citations(connection, connection.scalars(query).all())
    return Rows(columns, ([_cell(work, name) for name in columns] for work in works))


def _cell(work: Citation, column: str) -> object:
    value = getattr(work, "report_numbers" if column == "report_number" else column)
    return ("; ".join(map(str, value)) or None) if isinstance(value, tuple) else value
