"""The methods of `Database` that make recommended equations from measurements."""

from __future__ import annotations

from typing import TYPE_CHECKING

from aed.errors import warn

if TYPE_CHECKING:
    from aed.evaluation.fitting.evaluating import Evaluation
    from aed.evaluation.fitting.writing import EvaluationOutcome
    from aed.loading.access import DatabaseAccess


class FittingCalls:
    _access: DatabaseAccess

    def evaluate(
        self, property: str, system: str, *, save: str | None = None, replace: bool = False
    ) -> Evaluation:
        """Chooses and fits an equation for the accepted measurements, and returns the evaluation.

        Its `choices` explain each step in a sentence. It has the `form`, the `constants` with their
        `covariance`, the `range` in words, a row for each of its `sources`, and the `rank` that it
        gets if it is saved. If the points cannot carry an equation, `InputError` says why.

        Args:
            property: The name of the property, such as "density".
            system: The system, such as "NaCl+H2O".
            save: A name under which to store it as a correlation, such as "Mine26:density". A new
                short code gets a record of its own. The result's `saved_as` has the name used.
            replace: If true, it replaces a correlation of the same name.

        Example:
            >>> found = db.evaluate("thermal_conductivity", "NaCl+H2O")
            >>> found.form, found.choices[1]
            ('ratio to water', 'Left out 12 points judged suspect or rejected.')
        """
        from aed.databank.held_systems import one_system
        from aed.evaluation.fitting.saving import refuse_bad_name, store_fit
        from aed.evaluation.fitting.survey import evaluate_one

        if save is not None:
            refuse_bad_name(save)
        elif replace:
            warn("The evaluation was not saved, so it takes no replace. Give save= a name.")
        known = self._access.correlation_set()
        with self._access.reading() as connection:
            wanted = known.properties.find(property)
            meant = one_system(connection, known, system, wanted)
            found = evaluate_one(connection, known, wanted, meant, save)
        if save:
            with self._access.writing(f"save the evaluation {save}") as change:
                fields, points = found._record(f" by {change.user}"), found._points
                works = sorted(set(points.work.tolist()))
                found.saved_as = store_fit(
                    change, fields, points.ids.tolist(), save, works, may_replace=replace
                )
        return found

    def evaluate_all(self, *, save: str | None = None) -> list[EvaluationOutcome]:
        """Evaluates and saves every property and system that has enough data, as one change.

        It returns a row for each, with `property`, `system`, `outcome`, `correlation`, `rank` and
        `reason`. The outcome is "saved", "replaced", "unchanged", "retired" or "skipped". Only what
        has new data is done again, and an evaluation that its points no longer carry is retired.

        Args:
            save: The name that the correlations get. The default is "Evaluated".

        Example:
            >>> done = db.evaluate_all()
            >>> [one[:3] for one in done if one.property == "thermal_conductivity"]
            [('thermal_conductivity', 'NaCl + H2O', 'saved')]
        """
        from aed.deriving.settling import settle
        from aed.evaluation.fitting.writing import DEFAULT_NAME, EvaluationWriter

        with self._access.writing("evaluate all") as change:
            name = DEFAULT_NAME if save is None else save
            return EvaluationWriter(change, name).evaluate_all(lambda: settle(change))
