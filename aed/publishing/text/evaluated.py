"""Evaluations, laid out for people."""

from collections.abc import Iterator, Sequence

from aed.evaluation.fitting.evaluating import Evaluation
from aed.evaluation.fitting.writing import EvaluationOutcome
from aed.publishing.text.lines import field, table_lines, wrapped
from aed.records.rows import Rows
from aed.registry.systems import exact_name

_CHANGES_LAST = ("skipped", "unchanged", "retired", "replaced", "saved")


def evaluation_lines(found: Evaluation) -> Iterator[str]:
    fields, property_ = found._fields, found._points.property
    yield from (
        f"{property_.title} of {found.system}, in {property_.unit}".removesuffix(", in 1"),
        "",
    )
    for choice in found.choices:
        yield from wrapped(choice, "- ", "  ")
    yield ""
    yield from field("Range", found.range)
    yield from field("Uncertainty", f"typically {fields['uncertainty']:g} %")
    yield ""
    whose = (
        f"that of the model {fields['model']}" if "model" in fields else fields["terms"]["result"]
    )
    yield f"    {property_.name} = {whose}"
    for name, formula in fields["terms"].items():
        if name == "result":
            break
        yield f"    {name} = {formula}"
    rows = [(c.name, f"{c.value:.8g}", f"{c.error:.2g}") for c in found.constants]
    yield from ("", *table_lines(Rows(("Constant", "Value", "Standard error"), rows)), "")
    header = ("Source", "Points", "Offset %", "rms %", "rms % if left out")
    sources = [
        (code, count, *("" if x is None else f"{x:z.3f}" for x in figures))
        for code, count, *figures in found.sources.values
    ]
    yield from table_lines(Rows(header, sources))


def outcome_lines(outcomes: Sequence[EvaluationOutcome]) -> Iterator[str]:
    for one in sorted(outcomes, key=lambda one: _CHANGES_LAST.index(one.outcome)):
        name = f" ({one.correlation}, rank {one.rank})" * (one.rank is not None)
        subject = f"{one.property.replace('_', ' ')} of {exact_name(one.system)}{name}"
        yield from field(one.outcome, f"{subject}: {one.reason}", 11)
