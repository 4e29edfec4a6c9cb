"""The page of one property of one system, and the download of points."""

from fastapi import APIRouter
from fastapi.responses import Response

from aed.errors import InputError
from aed.web.paging import PageNumber, Paging
from aed.web.visit import Visitor

router = APIRouter()
DATASETS_A_PAGE = 25


@router.get("/data/{property}/{system:path}")
def data(visit: Visitor, property: str, system: str, page: PageNumber = 1) -> Response:
    error = None
    try:
        plot = visit.browser.plot(property, system, visit.asked)
    except InputError as refusal:
        plot, error = visit.browser.plot(property, system, {}), str(refusal)
    datasets = [row for row in plot.datasets if plot.counts.get(row.dataset_id)]
    paging = Paging.of(page, DATASETS_A_PAGE, len(datasets))
    return visit.page(
        "data.html",
        400 if error else 200,
        error=error,
        plot=plot,
        datasets=datasets[paging.rows],
        paging=paging,
        correlations=[
            row
            for row in visit.db.correlations(property=plot.property.name)
            if row["system"] == plot.system.name
        ],
    )


@router.get("/points.csv")
def download(visit: Visitor) -> Response:
    name = "smoothed.csv" if visit.asked.get("kind") == "smoothed" else "measurements.csv"
    return visit.download(name, lambda path: visit.browser.write_points(visit.asked, path))
