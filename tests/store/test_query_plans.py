"""Questions that must stay quick among millions of points never pass over all of them."""

import re

import pytest
import sqlalchemy as sa

from aed.databank import selection

WINDOW = (
    "system = 'NaCl + H2O' AND property = 'thermal_conductivity' "
    "AND temperature_c BETWEEN 20 AND 30 AND molality BETWEEN 1 AND 2"
)


def plan(connection, query):
    if connection.dialect.name == "sqlite":
        return "\n".join(
            row[3] for row in connection.exec_driver_sql(f"EXPLAIN QUERY PLAN {query}")
        )
    # For so few rows the server would rightly read them all.
    connection.exec_driver_sql("SET LOCAL enable_seqscan = off")
    return "\n".join(connection.exec_driver_sql(f"EXPLAIN {query}").scalars())


@pytest.mark.parametrize(
    ("where", "bound"), [("short_code = 'Riedel51'", "dataset_id"), (WINDOW, "temperature_c")]
)
def test_the_views_find_points_by_an_index(either, where, bound):
    with either._access.reading() as connection:
        steps = plan(connection, f"SELECT * FROM measurements WHERE {where}")
    assert re.search(rf"ix_aed_point_dataset_id.*\s.*{bound}", steps), steps


def test_a_sources_points_are_read_by_their_numbers(seeded):
    statements = []

    def note(connection, clause, *_):
        statements.append(clause)

    sa.event.listen(sa.Engine, "before_execute", note)
    try:
        assert len(seeded.measurements(source="Riedel51")) == 5
    finally:
        sa.event.remove(sa.Engine, "before_execute", note)
    (query,) = (one for one in statements if "FROM measurements" in str(one))
    with seeded._access.reading() as connection:
        steps = plan(connection, query.compile(compile_kwargs={"literal_binds": True}))
    assert "SEARCH p USING INTEGER PRIMARY KEY (rowid>? AND rowid<?)" in steps
    assert "TEMP B-TREE" not in steps


def test_points_come_whole_and_in_order_from_many_spans(either, ask, monkeypatch):
    monkeypatch.setattr(selection, "_DATASETS_A_QUERY", 2)
    query = "SELECT point_id FROM measurements WHERE property <> 'density' ORDER BY point_id"
    found = either.measurements()
    assert [(n,) for n in found[found.property != "density"].point_id] == ask(either, query)
