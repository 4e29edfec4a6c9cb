"""A printed table for its page: the cells as printed, with what has been said about them."""

import csv
from itertools import islice
from typing import Any, NamedTuple

import sqlalchemy as sa

from aed.formats.cells import is_number
from aed.formats.delimited import heading_of
from aed.formats.grids import lines_of
from aed.store import views

ROWS_SHOWN = 2000


class Line(NamedTuple):
    """`statuses` is by column, from 1. `sources` measured the row's values."""

    number: int
    cells: list[str]
    heading: str | None
    statuses: dict[int, str]
    sources: list[str]


class PrintedTable(NamedTuple):
    about: sa.Row[Any]
    header: list[str]
    numeric: list[bool]
    grid_columns: int
    lines: list[Line]
    row_count: int
    datasets: list[sa.Row[Any]]
    judgements: list[sa.Row[Any]]
    notes: list[sa.Row[Any]]


def read_printed_table(connection: sa.Connection, code: str, label: str) -> PrintedTable:
    def rows(view: sa.TableClause, *where: Any) -> list[sa.Row[Any]]:
        here = (view.c.compiled_in == code, view.c.printed_table == label)
        return list(connection.execute(view.select().where(*here, *where)))

    query = views.printed_tables.select().filter_by(short_code=code, printed_table=label)
    about = connection.execute(query).one()
    header, *body = islice(csv.reader(lines_of(about.content)), ROWS_SHOWN + 1)
    lines = [Line(n, row, heading_of(row), {}, []) for n, row in enumerate(body[:ROWS_SHOWN], 1)]
    points = rows(views.points, views.points.c.table_row <= ROWS_SHOWN)
    for point in points:
        lines[point.table_row - 1].statuses[point.table_column] = point.status
    for point in points + rows(views.comparisons, views.comparisons.c.table_row <= ROWS_SHOWN):
        if point.short_code not in lines[point.table_row - 1].sources:
            lines[point.table_row - 1].sources.append(point.short_code)
    datasets = sorted(rows(views.datasets))
    judged = views.judgements.c.dataset_id.in_([dataset.dataset_id for dataset in datasets])
    notes = views.notes.select().filter_by(short_code=code).order_by("name")
    return PrintedTable(
        about,
        header,
        numeric=[any(is_number(line.cells[n]) for line in lines) for n in range(len(header))],
        grid_columns=sum(map(is_number, header)) if about.across else 0,
        lines=lines,
        row_count=about.content.count("\n") - 1,
        datasets=datasets,
        judgements=list(connection.execute(views.judgements.select().where(judged))),
        notes=[n for n in connection.execute(notes) if label in (n.place or "").split(", ")],
    )
