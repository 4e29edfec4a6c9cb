"""Checks a correlation before it is stored, and finds the range in which all its parts hold."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import replace

from aed.bibliography.citations import FileCodes
from aed.correlations import ranges
from aed.correlations.choice import STAND_IN_C
from aed.correlations.correlation_set import CorrelationSet
from aed.correlations.equation import AT_OWN_PRESSURE, AT_OWN_TEMPERATURE, Equation
from aed.correlations.medium import Medium, medium_of
from aed.correlations.parameters import with_formula
from aed.correlations.scope import Scope, Usage, reserved_names
from aed.errors import InputError, unknown, warn
from aed.quantities.concentration import Scale, molalities, scale_of
from aed.quantities.program import Program
from aed.quantities.syntax import parse
from aed.quantities.units import MOLAL, conversion
from aed.quantities.water import ATMOSPHERE_MPA, ambient_pressure
from aed.records.correlation import Correlation
from aed.registry.systems import System, read_system

_QUOTED = re.compile(r"""(["'])([\w.:+-]+)\1""")


def stored_correlation_name(name: str, codes: FileCodes) -> str:
    """Returns a file's name for a correlation, with the short code that its source got here."""
    code, colon, variant = name.partition(":")
    return (codes.stored_code(code) if code.lower() in codes.own else code) + colon + variant


def system_of(record: Correlation, known: CorrelationSet) -> System:
    """A salt alone is its melt, unless the range or the property is that of a solution."""
    system = read_system(record.system, known.substances)
    has_ratio = bool(system.mole_fractions)
    if record.range.keys() & {"m", "w"} or record.property == "solubility" or record.model:
        system = system.in_water(known.substances)
    if has_ratio and medium_of(system).kind != "melt":
        raise InputError(
            f'a solution\'s system takes no mole fractions. Write "{system.name}", '
            "and give the concentrations in range."
        )
    return system


def narrowed_range(equation: Equation, system: System) -> ranges.Spans:
    """Returns the part of a stored range in which the correlations that it calls now hold."""
    program = Program(2 + len(equation.medium.labels))
    scope = Scope(program, equation, program.inputs, equation.called)
    scope.results()
    scope.conditions()
    return _spans(equation.spans, system, equation, scope.usage)


def checked_equation(
    record: Correlation,
    system: System,
    codes: FileCodes,
    known: CorrelationSet,
    *,
    tries_out: bool = True,
) -> Equation:
    """Compiles the record and tries it out. Its range is cut to that of what it calls."""
    property_, medium = known.properties.find(record.property), medium_of(system)
    name = codes.stored_code(record.source)
    record, parameters = with_formula(record, property_, system, known.substances)
    own_unit = record.unit

    # A shipped evaluation calls nothing and uses all its terms, so it need not even be parsed.
    is_trusted = bool(record.data_digest and not record.model and not tries_out)

    def respelled(formula: str) -> str:
        if is_trusted:
            return formula
        parse(formula)
        return _QUOTED.sub(lambda found: f'"{stored_correlation_name(found[2], codes)}"', formula)

    reserved = reserved_names(medium)
    if taken := reserved & (record.constants.keys() | record.terms.keys()):
        raise InputError(f"{min(taken)} has a fixed meaning in formulas. Choose another name.")
    # A fit has its typical uncertainty in per cent, beside the term for that at each state.
    is_typical = record.provenance == "fitted" and record.uncertainty_unit == "%"
    if record.uncertainty and "uncertainty" in record.terms and not is_typical:
        raise InputError("give the uncertainty as a number or as a term, not as both.")
    if property_.unit == MOLAL:
        record = _in_molality(record)
    uncertainty, unit = record.uncertainty, record.uncertainty_unit
    if "uncertainty" in record.terms and not uncertainty and unit not in (None, "%", record.unit):
        raise InputError(
            f'the term uncertainty must be in "%" or in the formula\'s unit, not {unit}.'
        )
    if uncertainty and unit and unit != "%" and "uncertainty" not in record.terms:
        uncertainty, unit = uncertainty * conversion(unit, property_.unit).scale, property_.unit
    draft = Equation(
        name=f"{name}:{record.variant}" if record.variant else name,
        short_code=name,
        property=property_,
        medium=medium,
        formula=respelled(record.formula),
        to_common_unit=conversion(record.unit, property_.unit),
        constants=record.constants,
        terms={term: respelled(formula) for term, formula in record.terms.items()},
        spans={},
        unit=own_unit,
        boundaries={words: respelled(formula) for words, formula in record.boundaries.items()},
        recommended_spans=record.recommended_range,
        uncertainty=uncertainty,
        uncertainty_unit=unit if uncertainty or unit == "%" else None,
        coverage_factor=record.coverage_factor
        if uncertainty or "uncertainty" in record.terms
        else None,
    )

    if is_trusted:
        return replace(draft, spans=_spans(record.range, system, draft, Usage()))

    def find(property_name: str, called: str) -> Equation:
        wanted = known.properties.find(property_name)
        if (wanted, called) == (property_, draft.name):
            raise InputError("it is circular: it calls itself.")
        other = known.called(wanted, system, called)
        if (other.property.name, other.name) != (property_name, called):
            raise InputError(f'write the call as {other.property.name}("{other.name}").')
        return other

    program = Program(2 + len(medium.labels))
    scope = Scope(program, draft, program.inputs, find)
    scope.results()
    scope.conditions()
    usage = scope.usage
    used = usage.names | parameters
    if property_.name == "solubility" and usage.names & set(medium.amount_names):
        raise InputError("a solubility cannot depend on the concentration.")
    equation = replace(
        draft,
        constants={k: v for k, v in draft.constants.items() if k in used},
        terms={k: v for k, v in draft.terms.items() if k in used},
        spans=_spans(record.range, system, draft, usage),
        calls={(other.property.name, other.name): other for other, _ in usage.calls},
    )
    _check_recommended(equation)
    if tries_out:
        try_out(equation)
    return equation


def _check_recommended(equation: Equation) -> None:
    for name, (low, high) in equation.recommended_spans.items():
        if name not in equation.spans:
            raise InputError(f"its recommended_range limits {name}, which its range does not.")
        if low > equation.spans[name][1] or high < equation.spans[name][0]:
            raise InputError(f"its recommended_range of {name} lies outside its range.")


def _in_molality(record: Correlation) -> Correlation:
    """Rewrites a solubility in wt % as a formula for molality, since no factor converts it."""
    scale = scale_of(record.unit)
    if scale.kind != "mass fraction":
        return record
    terms = record.terms | {"mass_fraction": f"{scale.factor} * ({record.formula})"}
    if spread := record.terms.get("uncertainty") or record.uncertainty:
        own = record.uncertainty_unit or record.unit
        slope = "1000 / (M * (1 - mass_fraction)^2)"
        if own == "%":
            size = f"0.01 * mass_fraction * {slope}"
        elif (other := scale_of(own)).kind == "mass fraction":
            size = f"{other.factor} * {slope}"
        elif other.kind == "molality":
            size = repr(other.factor)
        else:
            raise InputError(f'its uncertainty must be in "%", wt % or mol/kg, not in {own}.')
        terms["uncertainty"] = f"({spread}) * {size}"
    changed = {"formula": "1000 * mass_fraction / (M * (1 - mass_fraction))", "unit": MOLAL}
    changed |= {} if record.uncertainty else {"uncertainty_unit": MOLAL}
    return record.model_copy(update=changed | {"terms": terms})


def _spans(given: ranges.Spans, system: System, draft: Equation, usage: Usage) -> ranges.Spans:
    medium, spans = draft.medium, dict(given)
    for name in spans:
        if name not in medium.variables:
            raise unknown("variable", name, (), f"A range limits {', '.join(medium.variables)}.")
    if "w" in spans:
        medium.need_molar_masses()
        if spans["w"][1] >= 1:
            raise InputError("w is a mass fraction, below 1: write 25 wt % as 0.25.")
    if medium.kind == "melt":
        shares = zip(medium.amount_names, medium.labels, strict=True)
        spans |= {x: (system.mole_fractions[k],) * 2 for x, k in shares if system.mole_fractions}
    limited = bool(spans.keys() - {"t", "p"})
    if medium.kind == "solution":
        limited = bool(spans.keys() & {"m", "w"}) or spans.keys() >= set(medium.amount_names)
        if not limited and draft.property.name != "solubility":
            spans["m"] = (0.0, ranges.DEFAULT_MAX_MOLALITY)
    elif not limited and (medium.kind == "seawater" or len(medium.labels) > 1):
        raise InputError(f"its range needs {medium.amount_names[0]}.")
    for other, fixed in usage.calls:
        for name, value in fixed.items():
            highest = math.inf if name == "m" else ambient_pressure(fixed.get("t", 0))
            low, high = other.spans.get(name, (0, highest))
            if not low <= value <= high:
                raise InputError(f"it calls {other.name} at {name} = {value:g}, out of its range.")
        theirs = {name: span for name, span in other.spans.items() if name not in fixed}
        is_moved = fixed.keys() & {"t", "p"}
        if "p" not in other.spans and not is_moved and other.property.name not in AT_OWN_PRESSURE:
            if spans.get("p", (0,))[0] > ATMOSPHERE_MPA:
                raise InputError(f"it calls {other.name}, which holds at no raised pressure.")
            if spans.pop("p", None):
                warn(f"{draft.name} holds at 1 atm or saturation only, as {other.name} does.")
        elif "p" not in spans and theirs.pop("p", (0,))[0] > ATMOSPHERE_MPA:
            raise InputError(
                f"it calls {other.name}, which holds only at raised pressure. Give p in its range."
            )
        spans = ranges.overlap(spans, theirs)
    if draft.property.name in AT_OWN_TEMPERATURE:
        if "t" in usage.names:
            raise InputError(f"a {draft.property.title} is a temperature, and cannot depend on t.")
        spans.pop("t", None)
    elif "t" not in spans:
        raise InputError("its range needs t, in °C, such as range = { t = [20, 150] }.")
    if empty := [name for name, (low, high) in spans.items() if low > high]:
        raise InputError(
            f"its range of {empty[0]} and those of the correlations it calls are apart."
        )
    return spans


def try_out(equation: Equation) -> None:
    """Refuses an equation that gives no number somewhere, as a slip in a constant often does."""
    for state in _trial_states(equation.medium, equation.spans):
        if not equation.bounds_at(state)[0]:
            continue
        value = equation.at(state)[0]
        if not math.isfinite(value) or (value < 0 and not equation.property.signed):
            gives = f"{value:.4g}" if math.isfinite(value) else "no number"
            raise InputError(
                f"it gives {gives} at {equation.medium.in_words(state)}, in its range."
            )


def give_the_same(one: Equation, other: Equation) -> bool:
    """Tells whether two equations are one, differently written, as tried in the first's range."""
    states = list(_trial_states(one.medium, one.spans))
    try:
        return bool(states) and all(
            math.isclose(one.at(state)[0], other.at(state)[0], rel_tol=1e-9) for state in states
        )
    except InputError:
        return False


def _trial_states(medium: Medium, spans: ranges.Spans) -> Iterator[tuple[float, ...]]:
    for across, along in itertools.product((0.01, 0.5, 0.99), repeat=2):

        def at(name: str, share: float = along) -> float:
            low, high = spans.get(name, (0, 0))
            return low + share * (high - low)

        t, count = at("t", across) if "t" in spans else STAND_IN_C, len(medium.labels)
        amounts = [at(name) for name in medium.amount_names]
        if "w" in spans:
            shares = [(at("w") / count, Scale("mass fraction"))] * count
            amounts = molalities(shares, medium.molar_masses)
        elif "m" in spans:
            amounts = [at("m") / count] * count
        elif medium.kind == "melt":
            rest = (1 - sum(amounts)) / max(sum(x not in spans for x in medium.amount_names), 1)
            amounts = [at(x) if x in spans else rest for x in medium.amount_names]
        ambient = medium.ambient_pressure(t)
        state = (t, max(at("p"), ambient), *amounts)
        if not ranges.distance(spans, medium, state, ambient):
            yield state
