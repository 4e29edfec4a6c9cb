"""The methods of `Database` for critical evaluation."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from aed.database.arguments import texts
from aed.errors import warn

if TYPE_CHECKING:
    from aed.evaluation.comparing import Comparison
    from aed.evaluation.coverage import Gap, Region
    from aed.evaluation.fitting.fit import Fit
    from aed.evaluation.study import Study
    from aed.loading.access import DatabaseAccess


class EvaluationCalls:
    _access: DatabaseAccess

    def compare(
        self,
        property: str,
        system: str,
        *,
        correlation: str | None = None,
        source: str | None = None,
        best: bool = False,
    ) -> Comparison:
        """Compares each measurement with a correlation, and returns the comparison.

        Its `rows()` and `frame()` list the points, and its `summary()` gives the statistics of each
        source. A deviation is (calculated - measured) / calculated, in per cent. Rejected points
        and points beyond the correlation's range are marked, and count in the statistics.

        Args:
            property: The name of the property, such as "density".
            system: The system, such as "NaCl+H2O".
            correlation: The name of the correlation. The default is the best-ranked one.
            source: Selects the points that the work with this short code measured or printed.
            best: If true, and no correlation is named, each point is compared with the best
                correlation that holds at its state.

        Example:
            >>> comparison = db.compare("thermal_conductivity", "NaCl+H2O", source="Korosi68")
            >>> (korosi,) = comparison.summary()
            >>> korosi.count, round(korosi.bias, 1), round(korosi.rms, 1)
            (12, 16.8, 19.2)
        """
        from aed.evaluation.comparing import compare

        with self._study(property, system, source) as study:
            return compare(study.known, study.datasets, correlation, best=best)

    def fit(
        self,
        property: str,
        system: str,
        *,
        form: str | None = None,
        formula: str | None = None,
        degree: int = 2,
        start: Mapping[str, float] | None = None,
        hold: Mapping[str, float] | None = None,
        weights: str = "auto",
        source: str | None = None,
        sample: str | None = None,
        include: Sequence[str] = (),
        save: str | None = None,
        rank: int | None = None,
        replace: bool = False,
    ) -> Fit:
        """Fits an equation to the accepted measurements by weighted least squares.

        The result has the `formula`, and its `constants`, each with a name, a value and a standard
        error. `overall` has the statistics of the deviations, and `left_out` has each source's rms
        deviation in per cent from a fit to the other sources. `converged` tells whether the fit
        converged, and `problems` is empty if it is sound.

        Args:
            property: The name of the property, such as "density". It is fitted in its common unit.
            system: The system, such as "NaCl+H2O".
            form: A ready form: "polynomial" (the default), "linear", "arrhenius", "arrhenius2",
                "vogel-tamman" or "lbl78".
            formula: Your own formula instead of a form, such as "a + b * t". It may use t in °C, T
                in K, p in MPa and m in mol/kg. Every unknown name is a constant.
            degree: The degree of a polynomial, from 0 to 8. The default is 2.
            start: The starting values of constants, by name.
            hold: The values of constants that are kept fixed, by name.
            weights: "uncertainty", "relative", "equal" or "auto". The default, "auto", takes the
                first if every point has an uncertainty, else the second if the values are positive
                and span more than a factor of 2, and else the third.
            source: Selects the points that the work with this short code measured or printed.
            sample: Selects the datasets whose sample history begins with this text.
            include: Further points to fit: any of "suspect", "rejected" and "smoothed".
            save: A name under which to store the fit as a correlation, such as "Nissen80:refit". A
                new short code, such as "Mine26", gets a record of its own. The result's `saved_as`
                has the name that was used.
            rank: The rank of the saved correlation. By default a new one ranks last.
            replace: If true, the saved fit replaces a correlation of the same name.

        Example:
            >>> line = db.fit("density", "NaNO3+KNO3", form="linear", sample="fresh")
            >>> line.formula, round(line.constants[0].value, 4), line.problems
            ('c0 + c1 * t', 2.1012, [])
        """
        from aed.evaluation.fitting.fit import fit
        from aed.evaluation.fitting.saving import chosen_datasets, fittable, save_fit

        with self._study(property, system, source) as study:
            datasets = chosen_datasets(
                study.connection, study.known, study.filters, texts(include), sample
            )
        found = fit(
            study.known,
            fittable(datasets),
            form=form,
            formula=formula,
            degree=degree,
            start=start or {},
            hold=hold or {},
            weights=weights,
        )
        if save:
            with self._access.writing(f"save the fit {' '.join(save.split())}") as change:
                found.saved_as = save_fit(change, found, save, rank, may_replace=replace)
        elif idle := ["rank"] * (rank is not None) + ["replace"] * bool(replace):
            warn(f"The fit was not saved, so it takes no {' or '.join(idle)}. Give save= a name.")
        return found

    def coverage(
        self,
        property: str,
        system: str,
        *,
        temperature: Any = None,
        molality: Any = None,
        pressure: Any = None,
        figure: str | os.PathLike[str] | None = None,
    ) -> list[Gap]:
        """Returns the gaps that the accepted measurements leave within a region.

        Each gap has a `variable`, its `low` and `high` end, and a `message`. A span of the region
        is given as (low, high), as a text such as "300:600K", or as its high end alone.

        Args:
            property: The name of the property, such as "density".
            system: The system, such as "NaCl+H2O".
            temperature: The span in °C. The default is 0 to 350, and for a melt the span of its own
                data and correlations.
            molality: The span in mol/kg. By default it reaches to saturation.
            pressure: The span in MPa. The default is 1 atm to 50 MPa.
            figure: A path at which to save a map of the points. It ends in .svg, .png or .pdf.

        Example:
            >>> db.coverage("thermal_conductivity", "NaCl+H2O", temperature=(20, 200))[0].message
            'No accepted measurement above 80 °C.'
        """
        from aed.evaluation.study import read_region
        from aed.formats.output.files import writing_bytes

        region = read_region(temperature, molality, pressure)
        with self._study(property, system, region=region) as study:
            if figure:
                from aed.publishing.reports.figures import draw

                (drawn,) = draw(study, Path(figure).suffix.lower().lstrip("."), only="coverage")
                with writing_bytes(Path(figure).expanduser()) as file:
                    file.write(drawn.content)
            return study.gaps()

    def report(
        self,
        property: str,
        system: str,
        out: str | os.PathLike[str] | TextIO,
        *,
        correlation: str | None = None,
        figures: str | os.PathLike[str] | None = None,
        figure_format: str = "svg",
    ) -> None:
        """Writes the evaluation of one property of one system as a self-contained HTML page.

        The page has the sources, the equation, the deviations, smoothed values, verdicts, findings,
        gaps, data and references.

        Args:
            property: The name of the property, such as "density".
            system: The system, such as "NaCl+H2O".
            out: A path, or an open text file.
            correlation: The name of the correlation. The default is the best-ranked one.
            figures: A folder in which each figure is also saved as a file.
            figure_format: The format of those files: "svg" (the default), "png" or "pdf".

        Example:
            >>> from pathlib import Path
            >>> db.report("density", "NaNO3+KNO3", "density.html")
            >>> "Nissen80" in Path("density.html").read_text(encoding="utf-8")
            True
        """
        from aed.formats.output.files import writing_to
        from aed.publishing.reports.document import report, save_figures

        with self._study(property, system) as study:
            study.correlation = correlation
            if figures:
                save_figures(study, Path(figures).expanduser(), figure_format)
            with writing_to(out, "html") as file:
                file.writelines(report(study, None))

    @contextmanager
    def _study(
        self, property: str, system: str, source: str | None = None, region: Region | None = None
    ) -> Iterator[Study]:
        from aed.databank.held_systems import warn_of_near_systems
        from aed.databank.selection import Filters
        from aed.evaluation.coverage import Region
        from aed.evaluation.study import Study

        known = self._access.correlation_set()
        with self._access.reading() as connection:
            filters = Filters(source, system, property)
            study = Study(connection, known, filters, region=region or Region())
            warn_of_near_systems(connection, study.filters, converts=True)
            yield study
