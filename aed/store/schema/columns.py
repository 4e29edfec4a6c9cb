"""Shorthands for declaring tables. The `doc` of each goes into the data dictionary."""

from typing import Any, get_args

import sqlalchemy as sa

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)


def table(name: str, doc: str, *items: Any) -> sa.Table:
    """On SQLite, a table of small rows with a compound key is stored as that key's index alone."""
    keys = sum(getattr(item, "primary_key", False) for item in items)
    apart = keys < 2 or name in ("entry", "extra_field")
    return sa.Table(f"aed_{name}", metadata, *items, info={"doc": doc}, sqlite_with_rowid=apart)


def identity(doc: str = "") -> sa.Column[int]:
    """Numbered from `aed_counter`, so that no number is used twice, on either engine."""
    return sa.Column("id", sa.Integer, primary_key=True, autoincrement=False, doc=doc)


def text(name: str, doc: str = "", *, required: bool = False, **options: Any) -> sa.Column[str]:
    return sa.Column(name, sa.Text, nullable=_nullable(required, options), doc=doc, **options)


def integer(name: str, doc: str = "", *, required: bool = False, **options: Any) -> sa.Column[int]:
    return sa.Column(name, sa.Integer, nullable=_nullable(required, options), doc=doc, **options)


def real(name: str, doc: str = "", *, required: bool = False) -> sa.Column[float]:
    return sa.Column(name, sa.Double, nullable=not required, doc=doc)


def reference(
    name: str, target: str, doc: str = "", *, required: bool = True, **options: Any
) -> sa.Column[int]:
    """A foreign key, indexed unless it is part of the primary key."""
    options.setdefault("index", not options.get("primary_key"))
    key = sa.ForeignKey(f"aed_{target}.id")
    return sa.Column(name, sa.Integer, key, nullable=not required, doc=doc, **options)


def position() -> sa.Column[int]:
    return integer("position", "Order within the record, from 1.", primary_key=True)


def check(name: str, condition: str) -> sa.CheckConstraint:
    return sa.CheckConstraint(condition, name=name)


def one_of(column: str, choices: Any) -> sa.CheckConstraint:
    """`choices` is a Literal type or a tuple. For IN, SQLite would build a table at each insert."""
    return check(column, " OR ".join(f"{column} = '{c}'" for c in get_args(choices) or choices))


def finite(column: str, low: str = "-1e308", high: str = "1e308") -> sa.CheckConstraint:
    """Also keeps out NaN on PostgreSQL and text on SQLite, which sort above every number."""
    return check(column, f"{column} BETWEEN {low} AND {high}")


def _nullable(required: bool, options: dict[str, Any]) -> bool:
    return not (required or options.get("primary_key"))
