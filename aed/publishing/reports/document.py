"""The evaluation of one property of one system, as one document."""

import base64
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from aed.bibliography.citations import read_citations
from aed.bibliography.references import reference
from aed.correlations.recommend import Question
from aed.correlations.smoothing import smooth
from aed.correlations.states import StateArguments
from aed.errors import AedError
from aed.evaluation.audit.findings import without_doubtful
from aed.evaluation.audit.running import audit
from aed.evaluation.study import Study
from aed.formats.output.files import writing_bytes
from aed.publishing.pages import render
from aed.publishing.reports.figures import draw
from aed.publishing.text.evaluation import point_marks, point_rows, summary_rows
from aed.publishing.text.rounding import round_values
from aed.publishing.text.values import PROVENANCE, formula_lines, grid_lines, uncertainty_words
from aed.records.rows import Rows
from aed.registry.systems import exact_name
from aed.store import views
from aed.store.schema.bibliography import citation

POINTS_LISTED = 200
FINDINGS_LISTED = 100


def report(study: Study, root: str | None) -> Iterator[str]:
    """Returns the HTML of a study's report, piece by piece.

    `root` is the path from the page to the site's top, or None for a page that stands alone. The
    figures are embedded in the document in both cases.
    """
    connection, equation, datasets = study.connection, study.equation, study.datasets
    ids = {dataset.about.dataset_id for dataset in datasets}
    judgements = [
        row for row in connection.execute(views.judgements.select()) if row.dataset_id in ids
    ]
    facts = views.facts.select().filter_by(property=study.property.name, system=study.system.name)
    facts_found = connection.execute(facts).all()
    codes = {
        code
        for dataset in datasets
        for code in (dataset.about.short_code, dataset.about.compiled_in)
    }
    codes |= {row.judged_in for row in judgements} | {row.short_code for row in facts_found}
    codes |= (
        {equation.short_code, *(e.short_code for e in equation.calls.values())}
        if equation
        else set()
    )
    numbers = connection.scalars(
        citation.select().with_only_columns(citation.c.id).where(citation.c.short_code.in_(codes))
    ).all()
    context: dict[str, Any] = {
        "study": study,
        "summary": summary_rows(study.comparison.summary()),
        "points": point_rows(study.comparison, POINTS_LISTED) if equation else _bare_points(study),
        "is_cut": any(len(dataset) > POINTS_LISTED for dataset in datasets),
        "figures": {
            f.name: (f.caption, base64.b64encode(f.content).decode()) for f in draw(study, "svg")
        },
        "judgements": judgements,
        "facts": facts_found,
        "findings": without_doubtful(audit(connection, study.known, study.filters)),
        "gaps": study.gaps(),
        "references": sorted(
            (work.short_code, reference(work)) for work in read_citations(connection, numbers)
        ),
        "formula": equation and "\n".join(line.strip() for line in formula_lines(equation)),
        "uncertainty": equation and uncertainty_words(equation),
        "provenance": equation and PROVENANCE[equation.about.provenance],
        "smoothed": _smoothed(study),
    }
    return render(
        "report.html", root, POINTS_LISTED=POINTS_LISTED, FINDINGS_LISTED=FINDINGS_LISTED, **context
    )


def _bare_points(study: Study) -> Rows:
    rows = (
        (
            int(s.ids[at]),
            s.about.short_code,
            s.state_in_words(at),
            f"{s.value[at]:.6g}",
            point_marks(s, at),
        )
        for s in study.datasets
        for at in range(min(len(s), POINTS_LISTED))
    )
    return Rows(("Point", "Source", "State", "Measured", "Marked"), rows)


def _smoothed(study: Study) -> str | None:
    """Returns a text table of smoothed values, on a round grid within the equation's range.

    Returns None if there is no equation, or if its range is not simple enough for such a grid.
    """
    if not (equation := study.equation) or "t" not in equation.spans:
        return None
    medium, spans = equation.medium, equation.spans
    given = StateArguments(round_values(*spans["t"], 16))
    if medium.kind == "seawater":
        given = given._replace(salinity=round_values(*spans["S"], 6))
    elif medium.kind == "melt":
        named = zip(medium.labels[:-1], medium.amount_names, strict=False)
        given = given._replace(
            mole_fraction={label: sum(spans.get(x, (0, 0))) / 2 for label, x in named}
        )
    elif len(medium.labels) == 1 and study.property.name != "solubility":
        w = spans.get("w", (0, 0.9))[1]
        low, high = spans.get("m", (0, 5))
        given = given._replace(
            molality=round_values(
                low,
                min(high, 5.0 if high <= 6 else high, 1000 * w / (1 - w) / medium.molar_masses[0]),
                6,
            )
        )
    try:
        question = Question(study.known, study.property.name, exact_name(study.system.name), given)
        return "\n".join(grid_lines(smooth(question, given, equation.name)))
    except AedError:
        return None


def save_figures(study: Study, folder: Path, format: str) -> None:
    drawn = draw(study, format)
    folder.mkdir(parents=True, exist_ok=True)
    for one in drawn:
        with writing_bytes(folder / f"{one.name}.{format}") as file:
            file.write(one.content)
