"""An equation for one property of one system."""

import unicodedata
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from aed.records.base import Line, OptionalLine, OptionalText, Record
from aed.records.terms import COVERAGE_FACTORS, Provenance, UncertaintyBasis

HIGHEST_RANK = 1_000_000
MAX_NAMES = 300
MAX_CASES = 500
MAX_CASE_NESTING = 4


def _identifier(name: str) -> str:
    if not name.isidentifier():
        raise ValueError(f'"{name}" cannot be a name in a formula: use letters, digits and _')
    # Python's parser normalises the names in a formula, so this one must be spelled the same way.
    return unicodedata.normalize("NFKC", name)


def _model_name(name: str | None) -> str | None:
    """Lets Laliberté be written for laliberte."""
    return name and unicodedata.normalize("NFKD", name).replace("\u0301", "").lower()


Symbol = Annotated[str, AfterValidator(_identifier)]
Number = Annotated[float, Field(strict=True)]
CoverageFactor = Annotated[float, Field(ge=COVERAGE_FACTORS[0], le=COVERAGE_FACTORS[1])]


class Correlation(Record):
    """An equation for one property of one system, as a record file gives it.

    `formula` gives the value in `unit`. In their place a record may name a `model`, whose
    parameters are then its constants and terms. `range` has the low and the high end of each
    variable, and `boundaries` has further conditions, each under its meaning in words. A fit names
    the DOIs of its papers in `fitted_to`, and an evaluation has the `data_digest` of its points.
    """

    source: Line
    variant: Annotated[str, Field(pattern=r"^[\w.+-]{1,40}$")] | None = None
    property: Line
    system: Line
    model: Annotated[OptionalLine, AfterValidator(_model_name)] = None
    family: OptionalLine = None
    formula: Line = ""
    unit: Line = ""
    constants: dict[Symbol, Number] = Field(default_factory=dict, max_length=MAX_NAMES)
    terms: dict[Symbol, Line] = Field(default_factory=dict, max_length=MAX_NAMES)
    range: dict[str, tuple[Number, Number]]
    boundaries: dict[Line, Line] = Field(default_factory=dict, max_length=MAX_NAMES)
    recommended_range: dict[str, tuple[Number, Number]] = Field(default_factory=dict)
    rank: Annotated[int, Field(ge=-HIGHEST_RANK, le=HIGHEST_RANK)] | None = None
    recommended: bool = True
    provenance: Provenance = "printed"
    uncertainty: Annotated[float, Field(gt=0)] | None = None
    uncertainty_unit: OptionalLine = None
    coverage_factor: CoverageFactor | None = None
    uncertainty_basis: UncertaintyBasis = "stated"
    uncertainty_note: OptionalLine = None
    sample: OptionalLine = None
    note: OptionalText = None
    fitted_to: tuple[Annotated[Line, AfterValidator(str.lower)], ...] = ()
    data_digest: OptionalLine = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for name in ("formula", "unit"):
            if self.model and getattr(self, name):
                raise ValueError(f"its model gives the {name}, so leave that out")
            if not self.model and not getattr(self, name):
                raise ValueError(f"{name} is missing")
        if self.family and not self.model:
            raise ValueError("a family is one of parameters, and needs a model")
        if self.uncertainty and not self.uncertainty_unit:
            raise ValueError('an uncertainty needs its uncertainty_unit, such as "%"')
        if twice := self.constants.keys() & self.terms.keys():
            raise ValueError(f"{min(twice)} is both a constant and a term")
        for variable, (low, high) in (*self.range.items(), *self.recommended_range.items()):
            if low > high:
                raise ValueError(f"the range of {variable} runs backwards")
        return self


def expand_cases(record: Any, nesting: int = 0) -> list[Any]:
    """Returns one record for each entry in a record's `cases`, or the record itself if it has none.

    Each case has the fields of the record around it, and its own fields add to or override those.
    """
    if not isinstance(record, dict) or "cases" not in record:
        return [record]
    cases = record["cases"]
    if not (cases and isinstance(cases, list) and all(isinstance(case, dict) for case in cases)):
        raise ValueError("cases should be a list of tables")
    if nesting >= MAX_CASE_NESTING:
        raise ValueError(f"cases are nested more than {MAX_CASE_NESTING} deep")
    shared = {name: value for name, value in record.items() if name != "cases"}
    expanded = []
    for case in cases:
        tables = (k for k in case if isinstance(case[k], dict) and isinstance(shared.get(k), dict))
        merged = shared | case | {name: shared[name] | case[name] for name in tables}
        expanded += expand_cases(merged, nesting + 1)
        if len(expanded) > MAX_CASES:
            raise ValueError(f"it has more than {MAX_CASES} cases")
    return expanded
