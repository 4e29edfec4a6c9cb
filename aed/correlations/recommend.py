"""Answers a question for a property at one state or many."""

import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Literal

from aed.correlations.answer import Answer
from aed.correlations.choice import STAND_IN_C, Choice, ChoiceResult
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import Equation
from aed.correlations.evidence.check import EquationCheck
from aed.correlations.evidence.earning import earned_at, earned_by_each
from aed.correlations.medium import medium_of
from aed.correlations.models import mixing
from aed.correlations.solubility import Saturation
from aed.correlations.states import State, StateArguments, read_state, system_meant
from aed.errors import InputError, NotFoundError, RangeError, at, warn
from aed.quantities.concentration import Scale, scale_of
from aed.quantities.units import MOLAL, PintUnit, conversion, in_right_case
from aed.records.words import some_of
from aed.registry.substances import KnownSubstance

Errors = Literal["raise", "mask"]


class Question:
    """One property of one system, to be given in one unit."""

    def __init__(
        self,
        known: CorrelationSet,
        property_name: str,
        system: str,
        given: StateArguments,
        *,
        unit: str | None = None,
        extrapolate: bool = False,
        errors: Errors = "raise",
    ) -> None:
        if errors not in ("raise", "mask"):
            raise InputError(f'errors is "raise" or "mask", not {errors!r}.')
        self._known = known
        self._extrapolate, self._errors = extrapolate, errors
        name, _, salt = property_name.partition(":")
        self.property = known.properties.get(property_name) or known.properties.find(name)
        self.system = system_meant(known, self.property, system, given)
        self.medium = medium_of(self.system)
        self._component = self._component_named("" if known.properties.get(property_name) else salt)
        self.offered = known.of(self.property, self.system, self._component)
        if not self.offered:
            from aed.correlations.suggestions import nothing_for

            raise nothing_for(known, self.property, self.system)
        wanted = (unit if isinstance(unit, str | None) else PintUnit.of(unit)) or self.property.unit
        self.in_unit = self._converter(wanted)
        self.unit = str(wanted) if isinstance(wanted, PintUnit) else in_right_case(wanted)
        self.saturation = Saturation(
            known, self.system, is_freezing=self.property.name == "freezing_point"
        )
        self.place_of: Callable[[int], str] | None = None
        """Describes for an error where a bad state is, given its index in the flattened arrays."""
        self._density_extrapolated: Any = False

    def _component_named(self, name: str) -> KnownSubstance | None:
        """Returns the salt of a mixture whose activity coefficient is asked for."""
        solutes, substances = self.system.solutes, self._known.substances
        if self.property.name != "activity_coefficient":
            if name:
                raise InputError(f"The {self.property.title} is not that of one salt, as {name}.")
            return None
        if not name:
            if len(solutes) > 1 and not self._known.of(self.property, self.system):
                example = f"{self.property.name}:{solutes[0].label}"
                raise InputError(f"In a mixture, say whose it is, as in {example}.")
            return None
        wanted = substances.find(name)
        if solutes == (wanted,):
            return None
        held = {ion for s in map(substances.salt_of, solutes) if s for ion, _ in s.ions}
        if not (salt := substances.salt_of(wanted)) or not held.issuperset(dict(salt.ions)):
            raise InputError(f"{self.system.name} does not hold the ions of {wanted.label}.")
        return wanted

    def choice(self, correlation: str | None = None) -> Choice:
        """The correlations that may answer: the named one, or else all that are recommended."""
        if correlation is not None:
            candidates = [
                self._known.named(self.property, self.system, correlation, self._component)
            ]
            if candidates[0].about.rank is None:
                reason = candidates[0].about.note or ""
                warn(f"{candidates[0].name} is on record, but not recommended. {reason}".strip())
        elif not (candidates := self._known.ranked(self.property, self.system, self._component)):
            names = some_of([equation.name for equation in self.offered])
            reason = self.offered[0].about.note or ""
            raise NotFoundError(
                f"No correlation is recommended. On record, by name: {names}. {reason}".strip()
                + " --correlation asks for one all the same."
            )
        for equation in candidates[:1]:
            self._doubt(equation)
        return Choice(candidates, extrapolate=self._extrapolate)

    def _doubt(self, equation: Equation) -> None:
        if count := self._known.doubted.get(equation.about.id):
            warn(
                f"{equation.name} was fitted to points of which {count:,} "
                f"{'is' if count == 1 else 'are'} judged suspect or rejected."
            )

    def state(self, given: StateArguments) -> State:
        self._density_extrapolated = False
        try:
            # NumPy warns of a division by zero, and the element is then refused or masked.
            with _quiet_arrays(given):
                return read_state(self._known, self.property, self.system, given, self._density)
        except ValueError as error:
            if "could not be broadcast" in str(error):
                raise InputError("The arrays of concentrations differ in shape.") from None
            raise

    def answer(self, choice: Choice, state: State, *, warns: bool = True) -> Answer:
        found, state = self._outcome(choice, state, self._errors, warns)
        single = state.is_single
        for number, equation in enumerate(choice.candidates if self._known.doubted else ()):
            if number and (found.chosen == number if single else (found.chosen == number).any()):
                self._doubt(equation)
        whole = self._whole_state(choice, found, state)
        checks = self._checks(choice, found.chosen)
        value, stated = self.in_unit(found.value, found.uncertainty)

        # The caller may write into the arrays before the uncertainty is made from them.
        kept = found if single else found._replace(value=found.value.copy())
        whole = whole if single else [whole[0].copy(), whole[1], *(x.copy() for x in whole[2:])]

        def earned() -> Any:
            if not single:
                return self.in_unit(kept.value, earned_by_each(checks, kept, whole))[1]
            spread = found.uncertainty
            if checks and not found.extrapolated:
                spread = earned_at(checks[found.chosen], whole, found.value, spread)
            return None if math.isnan(spread) else self.in_unit(found.value, spread)[1]

        amounts = dict(zip(self.medium.labels, state.amounts, strict=True))
        if self.property.name == "solubility":
            amounts = {}
        is_seawater, is_solution = (self.medium.kind == kind for kind in ("seawater", "solution"))
        return Answer(
            property=self.property.name + (f":{self._component.label}" if self._component else ""),
            system=self.system.name,
            value=value,
            unit=self.unit,
            uncertainty=earned() if single else earned,
            temperature_c=None if single and math.isnan(state.t) else state.t,
            pressure_mpa=None if single and math.isnan(found.pressure) else found.pressure,
            pressure_assumed=state.p is None and choice.takes_pressure,
            molality=state.amounts[0] if is_solution and len(amounts) == 1 else None,
            composition={} if is_seawater else amounts,
            salinity=state.amounts[0] if is_seawater else None,
            extrapolated=found.extrapolated | self._density_extrapolated,
            _chosen=found.chosen,
            _candidates=choice.candidates,
            _references=self._known.references,
            stated_uncertainty=None if single and math.isnan(stated) else stated,
            _checks=checks,
            _state=whole,
        )

    def _whole_state(self, choice: Choice, found: ChoiceResult, state: State) -> list[Any]:
        """Returns (t, p, *amounts), with a stand-in for what the property does not take."""
        t = state.t if choice.takes_temperature else STAND_IN_C + 0 * found.chosen
        if choice.takes_pressure or (state.p is not None and self.property.name == "solubility"):
            return [t, found.pressure, *state.amounts]
        ambient = self.medium.ambient_pressure if state.is_single else self.medium.ambient_pressures
        return [t, ambient(t), *state.amounts]

    def _checks(self, choice: Choice, chosen: Any) -> dict[int, EquationCheck]:
        """Returns the check of each candidate that has answered, by its number."""
        if isinstance(chosen, int):
            numbers = [chosen]
        else:
            first, last = (
                int(chosen.min(initial=len(choice.candidates))),
                int(chosen.max(initial=-1)),
            )
            numbers = [n for n in range(first, last + 1) if first == last or (chosen == n).any()]
        component = self._component.label if self._component else None
        own = self._known.checks
        return {n: own.of(choice.candidates[n], component) for n in numbers if n >= 0}

    def side_by_side(self, state: State) -> list[Answer]:
        """An answer from each correlation whose range holds the state, or all of the states."""
        answers: list[Answer] = []
        left_out = []
        for equation in self.offered:
            # Blends differ only in which equation serves each solute, and the best one is enough.
            is_blend = equation.about.model == mixing.NAME
            if is_blend and any(a._candidates[0].about.model == mixing.NAME for a in answers):
                continue
            try:
                choice = Choice([equation], extrapolate=self._extrapolate)
                answers.append(self.answer(choice, state, warns=not answers))
            except RangeError:
                left_out += [] if is_blend else [equation.name]
        if not answers:
            self.answer(Choice(self.offered, extrapolate=self._extrapolate), state)
        if left_out:
            warn(f"Out of range, and left out: {some_of(left_out)}.")
        return answers

    def covering(self, choice: Choice, state: State) -> Choice:
        """The best single correlation for all the states, or else `choice` itself.

        It must hold at each, and lie within the uncertainty of the value recommended there.
        """
        import numpy as np

        best, _ = self._outcome(Choice(choice.candidates), state, "mask", warns=False)
        if np.min(best.chosen) < 0 or np.ptp(best.chosen) == 0:
            return choice
        for equation in choice.candidates[int(np.max(best.chosen)) :]:
            found, _ = self._outcome(Choice([equation]), state, "mask", warns=False)
            if (abs(found.value - best.value) <= np.nan_to_num(best.uncertainty)).all():
                return Choice([equation])
        return choice

    def _outcome(
        self, choice: Choice, state: State, errors: Errors, warns: bool
    ) -> tuple[ChoiceResult, State]:
        """Evaluates the state. Also returns it, with its arrays broadcast to one shape."""
        if state.is_single:
            try:
                found = choice.one(*state)
            except InputError:
                if errors == "raise":
                    raise
                return ChoiceResult(math.nan, math.nan, state.p or math.nan, -1, False), state
            if warns:
                t = state.t if choice.takes_temperature else found.value
                self.saturation.check_one(t, state.amounts)
            return found, state
        import numpy as np

        from aed.correlations.batch import evaluate

        given = [state.t, *state.amounts] + ([] if state.p is None else [state.p])
        try:
            shaped = np.broadcast_arrays(*given)
        except ValueError:
            shapes = ", ".join(str(np.shape(one)) for one in given)
            raise InputError(f"Arrays of the shapes {shapes} cannot be paired.") from None
        t, *amounts = (array.reshape(-1) for array in shaped)
        p = None if state.p is None else amounts.pop()
        found = evaluate(choice, t, p, amounts)
        answered, shape = found.chosen >= 0, shaped[0].shape
        if errors == "raise" and not answered.all():
            bad = int(answered.argmin())
            index = ", ".join(map(str, np.unravel_index(bad, shape)))
            count = len(t) - int(answered.sum())
            place = self.place_of(bad) if self.place_of else f"Element {index}"
            with at(place + (f" (the first of {count:,} bad states)" if count > 1 else "")):
                pressure = None if p is None else float(p[bad])
                choice.one(float(t[bad]), pressure, [float(amount[bad]) for amount in amounts])
                raise RangeError("it lies on the very edge of the range.")
        if warns:
            self.saturation.check_many(
                t if choice.takes_temperature else found.value, amounts, answered
            )
        whole = State(shaped[0], state.p, list(shaped[1 : 1 + len(amounts)]))
        return ChoiceResult(*(array.reshape(shape) for array in found)), whole

    def _density(self, state: State, final: bool) -> Any:
        density = self._known.properties.find("density")
        candidates = self._known.ranked(density, self.system)
        if not candidates:
            raise InputError(f"No density of {self.system.name} is on record. Give a molality.")
        choice = Choice(candidates, extrapolate=self._extrapolate or not final)
        with at("The density that turns a concentration per litre into molality"):
            errors: Errors = self._errors if final or state.is_single else "mask"
            found, _ = self._outcome(choice, state, errors, warns=False)
        if final:
            self._density_extrapolated = found.extrapolated
            used = {found.chosen} if state.is_single else set(found.chosen.ravel().tolist())
            names = " and ".join(candidates[number].name for number in sorted(used - {-1}))
            if names:
                warn(f"The concentration was turned into molality with the density by {names}.")
        return found.value

    def _converter(self, unit: str) -> Callable[[Any, Any], tuple[Any, Any]]:
        """A function that turns a value and its uncertainty from the common unit into `unit`."""
        if unit == self.property.unit:
            return lambda value, uncertainty: (value, uncertainty)
        if self.property.unit == MOLAL and len(self.medium.labels) == 1:
            scale, kg_per_mol = scale_of(unit), self.medium.molar_masses[0] / 1000
            if scale.kind == "mass fraction":
                self.medium.need_molar_masses()
                return lambda m, spread: _as_mass_fraction(
                    m * kg_per_mol, spread * kg_per_mol, scale
                )
        convert = conversion(unit, self.property.unit)
        return lambda value, spread: (
            (value - convert.offset) / convert.scale,
            spread / convert.scale,
        )


def _as_mass_fraction(kg: Any, spread: Any, scale: Scale) -> tuple[Any, Any]:
    return kg / (1 + kg) / scale.factor, spread / (1 + kg) ** 2 / scale.factor


def _quiet_arrays(given: StateArguments) -> AbstractContextManager[Any]:
    """Silences NumPy's warnings if arrays were given. A single state does not import NumPy."""
    parts = (part for one in given for part in (one.values() if isinstance(one, dict) else [one]))
    if all(isinstance(part, str | int | float | None) for part in parts):
        return nullcontext()
    import numpy as np

    return np.errstate(all="ignore")
