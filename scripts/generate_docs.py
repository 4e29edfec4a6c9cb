"""Rewrites the pages of docs/ that follow from the code and the seeds."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path

from correlation_jumps import jumps

from aed.correlations import ranges
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import Equation
from aed.evaluation.fitting.placing import LAST_RANK
from aed.loading.shipped_copy import open_shipped_copy
from aed.publishing.text.values import PROVENANCE, uncertainty_words
from aed.registry.properties import KnownProperty
from aed.registry.systems import exact_name
from aed.store.schema import metadata
from aed.store.views import VIEWS

DOCS = Path(__file__).parent.parent / "docs"
MAIN = ("NaCl + H2O", "KCl + H2O", "CaCl2 + H2O", "H2O", "seawater")
NOTICE = "<!-- Made by scripts/generate_docs.py. Change its sources, not this page. -->"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    for row in (header, ["---"] * len(header), *rows):
        yield "| " + " | ".join(str(cell).replace("|", "\\|") for cell in row) + " |"
    yield ""


def data_dictionary() -> Iterator[str]:
    yield from ("# Data dictionary", "")
    yield "Query the views: their names and columns are kept from release to release. The tables"
    yield "beneath them may change. What a source does not give is NULL, never 0."
    yield from ("", "## Views", "")
    for name, view in VIEWS.items():
        yield from (f"### {name}", "", view.doc, "")
        twins = (other for other in VIEWS if VIEWS[other].columns.items() <= view.columns.items())
        base = next(twins)
        columns = dict(view.columns)
        if base != name and len(VIEWS[base].columns) > 5:
            columns = {k: doc for k, doc in columns.items() if k not in VIEWS[base].columns}
            yield from (f"The columns of `{base}`{', and:' if columns else '.'}", "")
        if columns:
            yield from table(["Column", "Meaning"], ((f"`{k}`", d) for k, d in columns.items()))
    yield from ("## Tables", "", "```mermaid", "erDiagram")
    for stored in metadata.tables.values():
        for key in sorted(stored.foreign_keys, key=lambda key: key.parent.name):
            one = "|o" if key.parent.nullable else "||"
            yield f"    {key.column.table.name} {one}--o{{ {stored.name} : {key.parent.name}"
    yield from ("```", "")
    for stored in metadata.tables.values():
        yield from (f"### {stored.name}", "", stored.info["doc"], "")
        rows = []
        for column in stored.c:
            rules = ["key"] if column.primary_key else [] if column.nullable else ["required"]
            rules += ["unique"] * bool(column.unique)
            rules += [f"→ {key.column.table.name}" for key in column.foreign_keys]
            rows.append((f"`{column.name}`", column.type, ", ".join(rules), column.doc or ""))
        yield from table(["Column", "Type", "Rules", "Meaning"], rows)


def coverage(known: CorrelationSet) -> Iterator[str]:
    yield from ("# What the correlations cover", "")
    yield "The stored correlations, in order of preference. The first whose range holds a state"
    yield "answers for it. [Models](models.md) add mixtures and further properties to these, and"
    yield "`aed correlations SALT` shows all for one salt. [Our own evaluations](evaluated.md) have"
    yield "a page of their own."
    yield from ("", *(f"- {words}." for words in PROVENANCE.values()), "")
    systems: dict[str, list[Equation]] = defaultdict(list)
    for equation in sorted(known.equations, key=lambda e: (e.property.id, e.about.rank or 10**6)):
        systems[equation.medium.name] += [] if equation.is_evaluated else [equation]
    systems = {name: own for name, own in systems.items() if own}
    others = [
        name for name, own in systems.items() if own[0].medium.is_one_salt and name not in MAIN
    ]
    for system in [*MAIN, *sorted(systems.keys() - {*others, *MAIN})]:
        yield from (f"## {system}", "")
        yield from table(
            ["Property", "Correlation", "Range", "Uncertainty", "Provenance"],
            (
                (
                    e.property.title,
                    named(e),
                    e.about.ranges,
                    uncertainty_words(e),
                    e.about.provenance,
                )
                for e in systems[system]
            ),
        )
    yield from ("## Other solutes", "")
    yield "Each cell has the ranges within which a solute's stored correlations are recommended,"
    yield from ("at 1 atm or saturation unless a pressure is given.", "")
    properties = sorted({equation.property for name in others for equation in systems[name]})

    def cell(system: str, property_: KnownProperty) -> str:
        own = (e for e in systems[system] if e.property == property_)
        return "<br>".join(f"{named(e)}: {ranges.in_words(e.as_recommended.spans)}" for e in own)

    yield from table(
        ["Solute", *(one.title for one in properties)],
        (
            (name.partition(" + ")[0], *(cell(name, one) for one in properties))
            for name in sorted(others, key=lambda name: name.lstrip("(").lower())
        ),
    )


def evaluated(known: CorrelationSet) -> Iterator[str]:
    yield from ("# The shipped evaluations", "")
    yield "These are `Aed26:evaluated`, [fitted here](evaluate.md#the-shipped-evaluations) to the"
    yield "ThermoML sample. Each range is the box around a region that may lack its corners, and"
    yield "each uncertainty is a typical one. Most answer only where no published equation holds;"
    yield from ("those marked * rank before one.", "")
    own = sorted((e for e in known.equations if e.is_evaluated), key=lambda e: e.medium.name)
    yield from table(
        ["System", "Property", "Range", "Uncertainty, %", "Papers"],
        (
            (
                exact_name(e.medium.name),
                e.property.title + " *" * (e.about.rank < LAST_RANK),
                e.medium.with_labels(ranges.in_words(e.spans)),
                e.uncertainty,
                len(known.fitted_papers(e)),
            )
            for e in own
        ),
    )


def named(equation: Equation) -> str:
    return equation.name + " (on record only)" * (equation.about.rank is None)


def jump_list(known: CorrelationSet) -> Iterator[str]:
    yield from ("# Where correlations meet", "")
    yield "Where one correlation's range ends and another takes over, the recommended value jumps."
    yield "For each such pair this is the state, on a grid along the edge, at which the jump is"
    yield "largest against the sum of the two uncertainties. A test keeps every jump within that"
    yield "sum. A program that needs a smooth function names one correlation. Mixtures and derived"
    yield from ("properties jump where their parts do.", "")
    yield from table(
        ["System", "Property", "From", "To", "At", "Jump, %", "Uncertainties, %"],
        (
            (
                *(first.medium.name, first.property.title, first.name, second.name, state),
                f"{round(size, 2) + 0:+.2f}",
                "not known" if math.isnan(allowed) else f"{allowed:.2f}",
            )
            for first, second, state, size, allowed in jumps(known)
        ),
    )


def pages() -> dict[Path, str]:
    storage = open_shipped_copy()
    with closing(storage), storage.reading() as connection:
        known = CorrelationSet(connection).load()
        made = {
            "data-dictionary.md": data_dictionary(),
            "coverage.md": coverage(known),
            "evaluated.md": evaluated(known),
            "jumps.md": jump_list(known),
        }
        return {DOCS / name: "\n".join([NOTICE, *lines]) for name, lines in made.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
