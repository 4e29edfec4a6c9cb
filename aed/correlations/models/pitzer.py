"""Pitzer's equations for strong electrolytes: one salt's, and any mixture's from those.

A salt's record for the osmotic coefficient holds the parameters of its two ions, and their mixing
terms with a third ion, such as theta_K and psi_K in that of NaCl.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product

from aed.correlations import ranges
from aed.correlations.equation import CorrelationPart, Equation
from aed.correlations.models import traces
from aed.correlations.models.model import (
    Model,
    ModelFormula,
    ModelRequest,
    assembled,
    call,
    expanded_figure,
    has_uncertainty,
    joined_name,
    largest,
    summed,
    with_suffix,
    worst_rank,
)
from aed.correlations.models.pitzer_terms import IonPair, Parameters, PitzerTerms, symbols
from aed.errors import InputError
from aed.records.words import some_of
from aed.registry.salts import KnownIon, Salt
from aed.registry.substances import KnownSubstance, Substances

NAME = "pitzer"
COLDEST = "coldest"
"""The parameter that gives the lowest temperature at which the others serve a freezing point."""
MOST_AT_FREEZING = "most_at_freezing"
"""The parameter that gives the highest molality for a freezing point."""
OSMOTIC_ONLY = "osmotic_only"
"""The parameter that marks a set as giving no activity coefficient, for lack of dilute points."""
_OF_A_PAIR = ("beta0", "beta1", "beta2", "C", "alpha1", "alpha2")
_BASE = "osmotic_coefficient"
_FORMULAS = {
    _BASE: ("phi", "1"),
    "activity_coefficient": ("exp(ln_gamma)", "1"),
    "water_activity": ("exp(ln_a)", "1"),
    "excess_gibbs_energy": ("G", "J/mol"),
    "relative_enthalpy": ("L", "J/mol"),
    "relative_heat_capacity": ("d_dT(L)", "J/(mol K)"),
}
# What an uncertainty of φ means for the others. Two sets of parameters that differ by 2 % in φ
# differ by 9 % in γ. Nothing carries over to the slopes with temperature.
_CARRIED_OVER = {
    _BASE: "u_phi",
    "activity_coefficient": "4 * u_phi * min(s, 1) * exp(ln_gamma)",
    "water_activity": "0.01801528 * b * u_phi * exp(ln_a)",
    "excess_gibbs_energy": "4 * u_phi * min(s, 1) * nu * R * T",
}
# The relative uncertainty of φ that mixing adds, for equal amounts of very many salts.
_OF_MIXING = 0.02
# The mixing terms were fitted to saturated mixtures, which hold more salt than either part alone.
# With this, equal amounts of two salts reach 1.3 times the mean of their highest molalities.
_FURTHER_IF_MIXED = 0.6


def single_terms(salt: Salt, given: Collection[str]) -> dict[str, str]:
    """Returns the terms of one salt's equations, which use the parameters so named."""
    pair = IonPair(*(ion for ion, _ in salt.ions))
    molalities = {ion: f"{count} * m" for ion, count in salt.ions}
    written = PitzerTerms(molalities, {pair: Parameters(given, "")}, {})
    ln_gamma = written.ln_mean_coefficient(salt)
    return written.terms | {
        "ln_gamma": ln_gamma,
        "nu": str(sum(count for _, count in salt.ions)),
        "G": "nu * R * T * (1 - phi + ln_gamma)",
        "L": "-T^2 * d_dT(G / T)",
        # Where L passes through zero its parts cancel, but their errors do not.
        "L_long": f"T^2 * d_dT(nu * R * {-pair.cation.charge * pair.anion.charge} * A * 2 / 1.2 "
        "* ln(1 + 1.2 * s))",
    }


def _form(
    name: str, solute: KnownSubstance, given: Collection[str], known: Substances
) -> ModelFormula:
    salt = strong_salt(solute, known)
    if not salt or len(salt.ions) != 2:
        raise InputError(f"{solute.label} is no strong electrolyte of two ions that aed knows.")
    others = [
        s for ion, s in symbols(known.ions.by_id.values()).items() if ion not in dict(salt.ions)
    ]
    mixing = [f"{kind}_{symbol}" for kind in ("theta", "psi") for symbol in others]
    formula, unit = _FORMULAS[name]
    optional = [*_OF_A_PAIR[2:], COLDEST, MOST_AT_FREEZING, OSMOTIC_ONLY, *mixing]
    return ModelFormula(formula, unit, single_terms(salt, given), _OF_A_PAIR[:2], optional)


def strong_salt(solute: KnownSubstance, known: Substances) -> Salt | None:
    salt = known.salt_of(solute)
    return salt if salt and salt.particles and not salt.waters else None


def _assemble(request: ModelRequest) -> Iterator[Equation]:
    solutes, substances = request.system.solutes, request.known.substances
    salts = [strong_salt(solute, substances) for solute in solutes]
    if request.property.name not in _CARRIED_OVER or not any(salts):
        return
    if len(salts) == 1 and salts[0] and len(salts[0].ions) == 2:
        for base in _parameters(request, solutes[0]):
            yield _of_one_salt(request, salts[0], base)
    elif request.property.name != "excess_gibbs_energy":
        yield from _of_mixtures(request, salts)


def _parameters(request: ModelRequest, solute: KnownSubstance) -> list[Equation]:
    """An activity coefficient takes the osmotic one at every concentration from zero."""
    found = request.parameters(NAME, _BASE, solute)
    if request.property.name in (_BASE, "water_activity"):
        return found
    return [one for one in found if not one.constants.get(OSMOTIC_ONLY)]


def _of_one_salt(request: ModelRequest, salt: Salt, base: Equation) -> Equation:
    """Gives a property that has no record of its own from that for the osmotic coefficient."""
    name, given = request.property.name, {*base.constants, *base.terms}
    terms = single_terms(salt, given) | base.terms
    if "uncertainty" in terms or base.uncertainty:
        terms["u_phi"] = f'uncertainty_of({_BASE}("{base.name}"))'
        terms["uncertainty"] = _CARRIED_OVER[name]
    return assembled(
        request,
        [CorrelationPart(base.property.title, base)],
        name=base.name,
        rank=base.about.rank,
        formula=_FORMULAS[name][0],
        unit=_FORMULAS[name][1],
        terms=terms,
        constants=base.constants,
        spans=base.spans,
        recommended_spans=base.recommended_spans,
        calls={**base.calls, (_BASE, base.name): base},
        boundaries=base.boundaries,
        ranges=base.about.ranges,
        model=NAME,
        uncertainty_note="carried over from the osmotic coefficient",
        note=base.about.note,
    )


def _of_mixtures(request: ModelRequest, salts: Sequence[Salt | None]) -> Iterator[Equation]:
    """Yields one correlation for each family of parameters. Others fill a family's gaps."""
    substances = request.known.substances
    addends, uncharged = defaultdict(list), []
    for salt, amount in zip(salts, request.medium().amount_names, strict=True):
        uncharged += [] if salt else [amount]
        for ion, count in salt.ions if salt else ():
            addends[ion].append(f"{count} * {amount}")
    wanted = request.component and strong_salt(request.component, substances)
    if request.property.name == "activity_coefficient" and not (
        wanted and all(ion in addends for ion, _ in wanted.ions)
    ):
        return
    offered: dict[IonPair, list[Equation]] = {}
    for cation, anion in product(addends, repeat=2):
        if cation.charge > 0 > anion.charge:
            solute = substances.by_salt.get(Salt.pair(cation, anion))
            found = _parameters(request, solute) if solute else []
            offered[IonPair(cation, anion)] = found
    held = [equation for found in offered.values() for equation in found]
    families = [*dict.fromkeys(one.about.family for one in held if one.about.family)]
    molalities = {ion: summed(own) for ion, own in addends.items()}
    for family in families or [None] * bool(held):
        chosen = {
            pair: next((one for one in found if one.about.family == family), found[0])
            for pair, found in offered.items()
            if found
        }
        brine = _Brine(request, molalities, uncharged, chosen, [*offered], wanted or None)
        yield brine.equation(family)


def reacts(pair: IonPair) -> bool:
    """Tells whether the two ions form other species, so that their molalities are not known."""
    cation, anion = pair
    if cation.formula == "H":
        return not anion.of_strong_acid or anion.charge < -1
    is_base = anion.formula in ("OH", "CO3", "HCO3", "PO4", "HPO4", "S")
    return is_base and (cation.charge > 1 or cation.formula == "NH4")


class _Brine:
    """Puts the correlation of a mixture together, from the parameters chosen for its pairs.

    A pair's share is the product of its ions' shares in the charge. The main pairs set the range.
    """

    def __init__(
        self,
        request: ModelRequest,
        molalities: Mapping[KnownIon, str],
        uncharged: Sequence[str],
        chosen: Mapping[IonPair, Equation],
        pairs: Sequence[IonPair],
        wanted: Salt | None,
    ) -> None:
        self._request, self._chosen, self._uncharged = request, chosen, uncharged
        self._wanted = dict(wanted.ions) if wanted else {}
        self._lacking = [pair for pair in pairs if pair not in chosen]
        self._symbol = symbol = symbols(molalities)
        self._suffix = {pair: f"_{symbol[pair.cation]}_{symbol[pair.anion]}" for pair in pairs}
        self._terms: dict[str, str] = {}
        self._calls: dict[tuple[str, str], Equation] = {}
        parameters = {}
        for pair, one in chosen.items():
            given = {*one.constants, *one.terms}
            parameters[pair] = Parameters(given, self._suffix[pair])
            self._terms |= with_suffix(one, _OF_A_PAIR, self._suffix[pair])
        written = PitzerTerms(molalities, parameters, self._mixing_terms(), uncharged)
        if wanted:
            self._terms["ln_gamma"] = written.ln_mean_coefficient(wanted)
        self._terms |= written.terms
        for ion, name in written.b.items():
            # The tiny amount gives pure water shares that add up.
            count = sum(other.charge * ion.charge > 0 for other in written.b)
            self._terms[f"f_{symbol[ion]}"] = (
                f"({abs(ion.charge)} * {name} + 1e-30) / (charges / 2 + {count} * 1e-30)"
            )

    def _mixing_terms(self) -> dict[frozenset[KnownIon], str]:
        everywhere = symbols(self._request.known.substances.ions.by_id.values())
        found: dict[frozenset[KnownIon], str] = {}
        for (pair, one), third in product(self._chosen.items(), self._symbol):
            alike = pair.cation if third.charge > 0 else pair.anion
            for kind, ions in (("theta", (alike, third)), ("psi", (*pair, third))):
                name = f"{kind}_{everywhere[third]}"
                if name in (*one.constants, *one.terms) and frozenset(ions) not in found:
                    self._terms |= with_suffix(one, [name], self._suffix[pair])
                    found[frozenset(ions)] = name + self._suffix[pair]
        return found

    def _weight(self, pair: IonPair) -> str:
        """Returns a formula for how much a pair matters to the property that is asked for."""
        shares = [f"f_{self._symbol[ion]}" for ion in pair]
        sides = zip(pair, shares, shares[::-1], strict=True)
        wanted = [(own, other) for ion, own, other in sides if ion in self._wanted]
        if reacts(pair) and pair not in self._chosen:
            # What counts is the share of an ion that the other may bind.
            bound = [f"min({other} / {own}, 1)" for own, other in wanted]
            return largest(bound) if bound else f"min({shares[0]}, {shares[1]})"
        # One salt's activity coefficient needs its ions' pairs, however little there is of it.
        return largest([other for _, other in wanted]) if wanted else " * ".join(shares)

    def _conditions(self) -> dict[str, str]:
        medium = self._request.medium()
        lacking = [self._weight(pair) for pair in self._lacking]
        lacking += [f"{amount} / b" for amount in self._uncharged]
        self._terms["lacking"] = summed(lacking)
        labels = dict(zip(medium.amount_names, medium.labels, strict=True))
        reacting = [Salt.pair(*pair).formula for pair in self._lacking if reacts(pair)]
        unknown = [Salt.pair(*pair).formula for pair in self._lacking if not reacts(pair)]
        unknown += [labels[amount] for amount in self._uncharged]
        kinds = [f"the ions of {some_of(reacting)}, which would need speciation"] * bool(reacting)
        kinds += [f"{some_of(unknown)}, for which there are no parameters"] * bool(unknown)
        words = f"with {', and '.join(kinds)}, only {traces.AS_A_TRACE}"
        return {words: f"(lacking <= {traces.TRACE_SHARE}) + (m <= 0)"} if kinds else {}

    def _boundaries(self) -> tuple[dict[str, str], ranges.Spans]:
        terms, suffixes = self._terms, [self._suffix[pair] for pair in self._chosen]
        boundaries, loads, boxes = {}, [], []
        for (pair, one), i in zip(self._chosen.items(), suffixes, strict=True):
            limits = {name: ends for name, *ends in ranges.quick_limits(one.spans, one.medium)}
            (low, high), most = limits["t"], limits["m"][1]
            equivalents = most * pair.cation.charge * Salt.pair(*pair).ions[0][1]
            terms |= {
                f"share{i}": " * ".join(f"f_{self._symbol[ion]}" for ion in pair),
                f"is_main{i}": f"share{i} >= {traces.MINOR_RATIO} * share_main",
                f"is_inside{i}": f"(t >= {low}) * (t <= {high})",
                f"load{i}": f"charges / {2 * equivalents}",
            }
            box = {"t": one.spans["t"], "m": (0.0, float(f"{most:.6g}"))}
            words = f"{one.medium.labels[0]} at {ranges.in_words(box)}"
            if one.boundaries or limits["m"][0] > 0:
                terms[f"is_inside{i}"] = f"within({self._alone(pair)})"
                words = f"{one.medium.labels[0]} at {one.about.ranges}"
            boundaries[words] = f"1 - is_main{i} + is_inside{i} + (m <= 0)"
            loads.append(f"is_main{i} * share{i} * (reach - load{i})")
            boxes.append(box | {"m": (0.0, (1 + _FURTHER_IF_MIXED) * equivalents)})
        terms["share_main"] = largest([f"share{i}" for i in suffixes])
        terms["unlike"] = f"abs(1 - ({summed(f'share{i}^2' for i in suffixes)}))"
        terms["reach"] = f"1 + {_FURTHER_IF_MIXED} * unlike"
        words = "the mean of these molalities, or somewhat more for an even mixture"
        return boundaries | {words: f"{summed(loads)} >= 0"}, ranges.hull(boxes)

    def _alone(self, pair: IonPair) -> str:
        """Returns a call of a pair's own equation, at the brine's charge or as near as it holds."""
        one, i = self._chosen[pair], self._suffix[pair]
        key = f"{one.name} for {one.medium.labels[0]}"
        self._calls[_BASE, key] = one
        most = next(
            high for name, _, high in ranges.quick_limits(one.spans, one.medium) if name == "m"
        )
        return call(one, key, m=f"min(load{i}, 0.999999) * {most}")

    def _add_uncertainty(self) -> None:
        if not has_uncertainty(*self._chosen.values()):
            return
        own, beyond, weights = [], [], []
        for pair, one in self._chosen.items():
            i, weight = self._suffix[pair], self._weight(pair)
            if "uncertainty" not in one.terms:
                spread = f"{expanded_figure(one):.6g}" + " * phi / 100" * (
                    one.uncertainty_unit == "%"
                )
            else:
                # Far outside its range, a minor pair's own figure means nothing.
                spread = f"min(uncertainty_of({self._alone(pair)}), 0.2 + abs(phi - 1))"
            own.append(f"{weight} * {spread}")
            beyond.append(f"{weight} * (1 - is_inside{i} * (load{i} <= 1.5))")
            weights.append(weight)
        self._terms |= {
            "u_own": f"({summed(own)}) / ({summed(weights)})",
            "beyond": summed(beyond),
            # A pair that is not known may depart from the limiting law as far as the others do.
            "u_phi": f"u_own + min(s, 1) * ({_OF_MIXING} * phi * unlike "
            "+ (lacking + 0.2 * beyond) * (0.2 + abs(phi - 1)))",
            "uncertainty": _CARRIED_OVER[self._request.property.name],
        }

    def equation(self, family: str | None) -> Equation:
        used = list(self._chosen.values())
        conditions = self._conditions()
        boundaries, spans = self._boundaries()
        self._add_uncertainty()
        coldest = [one.constants[COLDEST] for one in used if COLDEST in one.constants]
        formula, unit = _FORMULAS[self._request.property.name]
        source = next((one for one in used if one.name == family), None)
        return assembled(
            self._request,
            [
                CorrelationPart(one.medium.labels[0], one, f"is_inside{self._suffix[pair]}")
                for pair, one in self._chosen.items()
            ],
            name=family or joined_name(used),
            source=source,
            rank=worst_rank(used, sum(one.about.family != family for one in used)),
            formula=formula,
            unit=unit,
            terms=self._terms,
            constants={COLDEST: max(coldest)} if len(coldest) == len(used) else {},
            spans=spans,
            calls=self._calls,
            boundaries=boundaries,
            conditions=conditions,
            ranges="; ".join(["1 atm or saturation", *boundaries, traces.AS_A_MINOR, *conditions]),
            model=NAME,
            uncertainty_note="from the parts' osmotic coefficients, with an allowance for mixing, "
            "and for each salt that is a trace or beyond its range",
            note="Pitzer's equations. A mixing term that the parts do not give is zero.",
        )


MODEL = Model(NAME, _FORMULAS, _form, _assemble)
