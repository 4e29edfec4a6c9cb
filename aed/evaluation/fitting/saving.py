"""Chooses the points for a comparison or a fit, and saves a fit as a correlation."""

import re
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np
import sqlalchemy as sa

from aed.bibliography.citations import Cataloguer, FileCodes, read_citation
from aed.bibliography.short_codes import holder_of
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.storing import store_correlation
from aed.databank.selection import FRACTION_TOLERANCE, Filters
from aed.databank.stale_conversions import stale_imports
from aed.errors import InputError, NotFoundError, warn
from aed.evaluation.dataset_arrays import DatasetArrays
from aed.evaluation.dataset_loading import load_datasets
from aed.evaluation.fitting.claims import claimed_fields
from aed.evaluation.fitting.fit import Fit
from aed.formats.citations.own_fields import validated
from aed.records.correlation import Correlation
from aed.registry.systems import read_system
from aed.store.history import Change

INCLUDABLE = ("suspect", "rejected", "smoothed")


def chosen_datasets(
    connection: sa.Connection,
    known: CorrelationSet,
    filters: Filters,
    include: Collection[str],
    sample_history: str | None = None,
) -> list[DatasetArrays]:
    """Returns datasets with the accepted experimental points, and those that `include` adds."""
    if strange := set(include) - set(INCLUDABLE):
        raise InputError(
            f'"{min(strange)}" cannot be included. Choose from {", ".join(INCLUDABLE)}.'
        )
    fractions = read_system(filters.system or "H2O", known.substances).mole_fractions
    found = []
    for one in load_datasets(connection, known, filters):
        kept = np.isin(one.status, ["accepted", *include])
        for label, amounts in zip(one.medium.labels, one.amounts, strict=True):
            kept &= (
                abs(amounts - fractions[label]) <= FRACTION_TOLERANCE
                if one.medium.kind == "melt" and fractions
                else True
            )
        is_wanted = sample_history is None or (one.about.sample or "").lower().startswith(
            sample_history.lower()
        )
        if is_wanted and kept.any() and (one.about.kind == "experimental" or "smoothed" in include):
            found.append(one.only(kept))
    return found


def fittable(datasets: list[DatasetArrays]) -> list[DatasetArrays]:
    """Returns the datasets with only the points that can be fitted.

    A point needs a temperature and all its concentrations. If any dataset is of the liquid, those
    of other phases are left out.
    """
    liquid = [one for one in datasets if one.is_liquid()] or datasets
    whole = [one.only(np.isfinite([one.t, *one.amounts]).all(axis=0)) for one in liquid]
    if lost := sum(map(len, datasets)) - sum(map(len, whole)):
        warn(f"Left out {lost} points of another phase, or with no whole state.")
    if not (whole := [one for one in whole if len(one)]):
        raise NotFoundError(
            "There are no such points to fit. See aed export measurements, or --include."
        )
    if not whole[0].is_liquid():
        phases = " and ".join(sorted({one.about.phase for one in whole}))
        warn(f"There are no points of the liquid. These are of the {phases}.")
    kinds = {one.about.sample for one in whole} - {None}
    if len(kinds) > 1:
        warn(
            f"Samples with different histories are pooled: {'; '.join(sorted(kinds))}. Choose with "
            "--sample."
        )
    return whole


def save_fit(change: Change, fit: Fit, name: str, rank: int | None, *, may_replace: bool) -> str:
    """Stores a fit as a correlation, and returns the name that it got."""
    try:
        fields = claimed_fields(fit)
    except InputError as error:
        raise InputError(f"Not saved. {error}") from None
    datasets = [part.dataset for part in fit.comparison.parts]
    first, histories = datasets[0], {dataset.about.sample for dataset in datasets}
    sources = list(dict.fromkeys(dataset.about.short_code for dataset in datasets))
    fields |= {
        "property": first.property.name,
        "system": first.system.name,
        "rank": rank,
        "provenance": "fitted",
        "sample": histories.pop() if len(histories) == 1 else None,
        "fitted_to": sorted({dataset.about.doi for dataset in datasets} - {None}),
        "note": (
            f"Fitted by {change.user} to points of {', '.join(sources)}, with {fit.weights} "
            "weights."
        ),
    }
    points = [number for dataset in datasets for number in dataset.ids.tolist()]
    printers = [dataset.about.compiled_in for dataset in datasets]
    return store_fit(change, fields, points, name, sources, printers, may_replace=may_replace)


def store_fit(
    change: Change,
    fields: dict[str, Any],
    points: Sequence[int],
    name: str,
    sources: Sequence[str],
    printers: Sequence[str] = (),
    *,
    may_replace: bool,
) -> str:
    """Stores the fields of a record under a name, and returns the name that it got.

    If the name's short code belongs to no work, a new record with that code is made to stand for
    the fit. `sources` measured the points, and `printers` compiled them.
    """
    code, _, variant = name.partition(":")
    named_record(fields, name)
    known = CorrelationSet(change.connection)
    if holder := holder_of(change.connection, code):
        # A bare code names a fit only on the record that was made for it.
        is_own = read_citation(change.connection, holder).note == f"Saved as {name}."
        is_taken = any(one.name.lower() == name.lower() for one in known.equations)
        variant = variant or ("" if is_own and (may_replace or not is_taken) else "fit")
        if not is_own and code.lower() not in {one.lower() for one in (*sources, *printers)}:
            warn(f"{code} gave none of these points, but will be cited as the source of the fit.")
    else:
        subject = f"{known.properties.find(fields['property']).title} of {fields['system']}"
        add_own_work(change, name, f"[A fit of the {subject}]", sources)
    name = code + (f":{variant}" if variant else "")
    record, codes = named_record(fields, name), FileCodes(change.connection)
    if not store_correlation(change, record, codes, known, may_replace=may_replace, points=points):
        warn("This fit has been saved under that name already.")
    for stale in stale_imports(change):
        warn(str(stale))
    return name


def named_record(fields: Mapping[str, Any], name: str) -> Correlation:
    refuse_bad_name(name)
    code, _, variant = name.partition(":")
    return Correlation.model_validate({**fields, "source": code, "variant": variant or None})


def refuse_bad_name(name: str) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,59}(:[\w.+-]{0,40})?", name):
        raise InputError(f'"{name}" cannot be a name. Give one such as Mine26 or Nissen80:refit.')


def add_own_work(change: Change, name: str, title: str, sources: Sequence[str] = ()) -> None:
    """Adds the record that is cited as the source of fits which are saved under a name."""
    work = {
        "short_code": name.partition(":")[0],
        "corporate_body": change.user,
        "year": date.today().year,
        "title": title,
        "note": f"Saved as {name}.",
        "indicators": "unpublished",
        "links": [{"target": source} for source in sources],
    }
    Cataloguer(change).add([validated(work)])
