"""Correlations, with their constants, terms and ranges."""

import sqlalchemy as sa

from aed.records.terms import Provenance, UncertaintyBasis
from aed.store.schema.columns import (
    check,
    finite,
    identity,
    integer,
    one_of,
    position,
    real,
    reference,
    table,
    text,
)

correlation = table(
    "correlation",
    "An equation for one property of one system.",
    identity(),
    text("name", "Its source's short code, with a variant where needed.", required=True),
    reference("citation_id", "citation"),
    reference("system_id", "system"),
    reference("property_id", "property"),
    integer("rank", "The lowest is preferred. NULL: on record, never recommended."),
    text("formula", required=True),
    text("unit", "Of the formula's result.", required=True),
    real("scale", "The result times this, plus the offset, is in the common unit.", required=True),
    real("offset", required=True),
    text("sample", "The sample's history."),
    text("ranges", "The range in words, for the view.", required=True),
    real("uncertainty"),
    text("uncertainty_unit", "%, the common unit, or that of a term named uncertainty."),
    text("uncertainty_basis"),
    text("uncertainty_note"),
    text("provenance", required=True),
    text("note"),
    real("coverage_factor", "Of the stored uncertainty: 1 for an rms. NULL counts as 2."),
    text("model", "The model whose parameters it holds. Mixtures are put together from these."),
    text("family", "Names the parameters that were fitted to go together in mixtures."),
    text("data_digest", "Of the points from which aed evaluate made it."),
    finite("coverage_factor", "0.1", "100"),
    one_of("provenance", Provenance),
    one_of("uncertainty_basis", UncertaintyBasis),
    finite("uncertainty", "0"),
    sa.UniqueConstraint("name", "system_id", "property_id"),
)

constant = table(
    "constant",
    "A named number of a correlation.",
    reference("correlation_id", "correlation", primary_key=True),
    position(),
    text("name", required=True),
    real("value", required=True),
    finite("value"),
)

term = table(
    "term",
    "A named intermediate formula of a correlation.",
    reference("correlation_id", "correlation", primary_key=True),
    position(),
    text("name", required=True),
    text("formula", required=True),
)

limit = table(
    "limit",
    "The span of one variable within which a correlation holds.",
    reference("correlation_id", "correlation", primary_key=True),
    text("variable", primary_key=True),
    real("low", required=True),
    real("high", required=True),
    check("order", "low <= high"),
)

recommended_limit = table(
    "recommended_limit",
    "The span of one variable outside which a correlation answers only by name.",
    reference("correlation_id", "correlation", primary_key=True),
    position(),
    text("variable", required=True),
    real("low", required=True),
    real("high", required=True),
)

boundary = table(
    "boundary",
    "A further condition of a correlation's range, such as a phase boundary.",
    reference("correlation_id", "correlation", primary_key=True),
    position(),
    text("words", "What it means.", required=True),
    text("formula", "Is positive where the correlation holds.", required=True),
)

fitted_point = table(
    "fitted_point",
    "A point to which a correlation was fitted here.",
    reference("correlation_id", "correlation", primary_key=True),
    reference("point_id", "point", primary_key=True, index=True),
)

fitted_paper = table(
    "fitted_paper",
    "A paper to whose points a correlation was fitted here, whether or not it is held.",
    reference("correlation_id", "correlation", primary_key=True),
    text("doi", "In lower case.", primary_key=True),
)

call = table(
    "call",
    "A correlation that another one's formula uses.",
    reference("correlation_id", "correlation", primary_key=True),
    reference("called_id", "correlation", primary_key=True, index=True),
)
