"""The deviations that were found on the ThermoML sample, which serve before it is collected.

They lie in one file for each property, with a line for each correlation and system. A line is used
only for an equation that has the range and gives the value which it records.
"""

import json
import math
import zlib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from aed import shipped
from aed.correlations.equation import Equation
from aed.correlations.evidence.patches import Patch

FOLDER = "evidence"
TYPICAL = "typical.json"


@cache
def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8") if path.is_file() else ""


def _key(equation: Equation, component: str | None) -> str:
    spans = sorted(
        (name, round(low, 6), round(high, 6)) for name, (low, high) in equation.spans.items()
    )
    subject = [
        equation.medium.name,
        component,
        equation.name,
        zlib.crc32(json.dumps(spans).encode()),
    ]
    return json.dumps(subject, separators=(",", ":"))[:-1] + ","


def as_line(
    equation: Equation, component: str | None, state: Sequence[float], patches: Sequence[Patch]
) -> str:
    """`state` is one within the range, at which the equation is recognised by its value."""
    probe = [float(f"{x:.3g}") for x in state]
    papers: dict[str, list[Any]] = {}
    for paper, points, low, high, *figures in patches:
        corners = (round(10 * x) for x in (*low, *high))
        papers.setdefault(paper, []).append([points, *corners, *figures])
    rest = [probe, float(f"{equation.at(probe)[0]:.7g}"), papers]
    return _key(equation, component) + json.dumps(rest, separators=(",", ":"))[1:]


def shipped_patches(equation: Equation, component: str | None) -> list[Patch]:
    text = _text(shipped.SEEDS / FOLDER / f"{equation.property.name}.jsonl")
    if (start := text.find(_key(equation, component))) < 0:
        return []
    *_, probe, value, papers = json.loads(text[start : text.index("\n", start)])
    if not math.isclose(equation.at(probe)[0], value, rel_tol=1e-6, abs_tol=1e-12):
        return []
    return [
        Patch(paper, row[0], [x / 10 for x in row[1:4]], [x / 10 for x in row[4:7]], *row[7:])
        for paper, rows in papers.items()
        for row in rows
    ]


def family_of(equation: Equation) -> str:
    """Names the correlations that are alike enough to speak for one another."""
    kind = "melt" if equation.medium.kind == "melt" else "solution"
    if kind == "solution" and len(equation.medium.labels) > 1 and equation.parts:
        return f"{equation.property.name} of a mixture by {equation.about.model or 'its parts'}"
    return f"{equation.property.name} of a {kind} by {equation.name}"


def typical_scatter(family: str) -> list[float] | None:
    """Returns a family's errors in each band of concentration, in units of the usual scatter."""
    found: list[float] | None = _typical(shipped.SEEDS / FOLDER / TYPICAL).get(family)
    return found


@cache
def _typical(path: Path) -> Any:
    return json.loads(_text(path) or "{}")
