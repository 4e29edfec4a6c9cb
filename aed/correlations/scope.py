"""Turns a correlation's formulas, with all their terms and calls, into the steps of a program."""

from __future__ import annotations

import ast
import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from aed.correlations import ranges
from aed.correlations.medium import Medium
from aed.errors import InputError, at, unknown
from aed.quantities import water
from aed.quantities.program import FUNCTIONS, Operand, Program
from aed.quantities.syntax import parse
from aed.quantities.uncertainty import to_expanded
from aed.quantities.units import ZERO_CELSIUS_K

if TYPE_CHECKING:
    from aed.correlations.equation import Equation

GAS_CONSTANT = 8.314462618
_SLOPE_STEP_K = 0.25
_ARGUMENTS = {"total": 1, "d_dT": 1, "root": 4, "within": 1, "uncertainty_of": 1}


@dataclass
class Usage:
    """The names that a formula uses, and the correlations that it calls.

    Each call is listed with the variables that it sets to fixed numbers.
    """

    names: set[str] = field(default_factory=set)
    calls: list[tuple[Equation, dict[str, float]]] = field(default_factory=list)


class Scope:
    """Resolves the names in one correlation's formulas, at one state, to steps of a program."""

    def __init__(
        self,
        program: Program,
        equation: Equation,
        state: Sequence[Operand],
        find: Callable[[str, str], Equation],
        usage: Usage | None = None,
    ) -> None:
        self.program, self.equation, self.state, self.find = program, equation, state, find
        self.usage = usage or Usage()
        self._values: dict[tuple[str, int, int | None], Operand] = {}
        self._open: list[str] = []
        self._shift = 0
        self._solute: int | None = None
        self._unknowns: dict[str, Operand] = {}
        self._called_scopes: list[tuple[Scope, bool]] = []
        """Those of the calls for this composition, each with whether its t and p are known."""

    def results(self) -> list[Operand]:
        """Returns the value and its expanded uncertainty, which is negative if none is known."""
        equation, step = self.equation, self.program.step
        try:
            value = self.value()
            spread: Operand = equation.uncertainty or -1.0
            if "uncertainty" in equation.terms:
                size: Operand = equation.to_common_unit.scale
                # If the uncertainty is also stated as a number, the term is that number after a
                # conversion, such as that of a solubility's to mol/kg. It is then not in per cent.
                if equation.uncertainty_unit == "%" and not equation.uncertainty:
                    size = step("mul", 0.01, step("abs", value))
                spread = step("mul", size, step("abs", self._named("uncertainty")))
            elif equation.uncertainty and equation.uncertainty_unit == "%":
                spread = step("mul", equation.uncertainty / 100, step("abs", value))
        except RecursionError:
            raise InputError("the formula is too deep, with its terms and calls.") from None
        return [value, step("mul", to_expanded(None, equation.coverage_factor), spread)]

    def value(self) -> Operand:
        scale, offset = self.equation.to_common_unit
        step = self.program.step
        return step("add", step("mul", scale, self._walk(parse(self.equation.formula))), offset)

    def part(self, formula: str) -> Operand:
        """Returns the result of any formula in the equation's names."""
        return self._walk(parse(formula))

    def conditions(self) -> list[Operand]:
        """Returns whether the state is within all boundaries, and whether it meets all conditions.

        Each result is 1 or 0. Those of the correlations that the formula calls count too.
        """
        equation = self.equation
        if any(other.is_bounded for other in equation.calls.values()):
            self.value()
        met = [self._walk(parse(formula)) for formula in equation.conditions.values()]
        within = [self._walk(parse(formula)) for formula in equation.boundaries.values()]
        for scope, is_at_known_state in self._called_scopes[:]:
            if scope.equation.is_bounded:
                theirs = scope.conditions()
                within += theirs[:is_at_known_state]
                met.append(theirs[1])
        return [self._all([*within, *met]), self._all(met)]

    def _all(self, tests: Iterable[Operand]) -> Operand:
        held: Operand = 1.0
        for test in tests:
            is_met = self.program.step("less", 0.0, test)
            held = self.program.step("where", is_met, held, 0.0)
        return held

    def _within_range(self) -> Operand:
        step, spans = self.program.step, self.equation.spans
        limits: list[tuple[str, Operand, Operand]] = [*ranges.margins(spans)]
        if "p" not in spans:
            limits.append(("p", 0.0, step("mul", ranges.AMBIENT_MARGIN, self._ambient())))
        held = self.conditions()[0]
        for name, low, high in limits:
            for pair in ((low, self._named(name)), (self._named(name), high)):
                held = step("where", step("at_most", *pair), held, 0.0)
        return held

    def _ambient(self, t: Operand | None = None) -> Operand:
        t = self.state[0] if t is None else t
        if self.equation.medium.kind == "melt":
            return water.ATMOSPHERE_MPA
        return (
            water.ambient_pressure(t) if isinstance(t, float) else self.program.step("ambient", t)
        )

    def _walk(self, node: ast.expr) -> Operand:
        return self.program.walk(node, self._named, self._call)

    def _named(self, name: str) -> Operand:
        equation = self.equation
        if name in self._unknowns:
            return self._unknowns[name]
        if self._solute is not None:
            own = f"{name.removesuffix('_i')}_{equation.medium.symbols[self._solute]}"
            if name.endswith("_i") or own in equation.constants or own in equation.terms:
                name = own
        key = (name, self._shift, self._solute)
        if name in equation.constants:
            self.usage.names.add(name)
            return equation.constants[name]
        if key in self._values:
            return self._values[key]
        if name in equation.terms:
            if name in self._open:
                circle = " > ".join([*self._open[self._open.index(name) :], name])
                raise InputError(f"its terms are circular: {circle}.")
            self.usage.names.add(name)
            self._open.append(name)
            with at(f"term {name}") if len(self._open) < 4 else nullcontext():
                self._values[key] = self._walk(parse(equation.terms[name]))
            self._open.pop()
        else:
            self._values[key] = self._variable(name)
        return self._values[key]

    def _variable(self, name: str) -> Operand:
        medium, step = self.equation.medium, self.program.step
        if name == "t" and self._shift:
            # A derivative steps down in temperature, away from boiling, but it steps up where water
            # would freeze.
            stride = step("mul", float(self._shift), self._stride())
            return step("add", self.state[0], stride)
        inputs = dict(zip(["t", "p", *medium.amount_names], self.state, strict=True))
        if name in inputs:
            self.usage.names.add(name)
            return inputs[name]
        derived = _derived_variables(medium)
        if name not in derived:
            known = [*inputs, *derived, *self.equation.constants, *self.equation.terms]
            raise unknown(
                "name", name, known, f"The variables are {', '.join(medium.variables)}, T."
            )
        if name[0] in "wM":
            medium.need_molar_masses()
        return self._walk(parse(derived[name]))

    def _stride(self) -> Operand:
        step = self.program.step
        return step("where", step("less", self.state[0], 2.0), _SLOPE_STEP_K, -_SLOPE_STEP_K)

    def _call(self, name: str, node: ast.Call) -> Operand:
        step = self.program.step
        if node.args and isinstance(getattr(node.args[0], "value", None), str):
            return self._called(node).value()
        count = (_ARGUMENTS | water.ARGUMENTS).get(name)
        if count is None:
            known = [*FUNCTIONS, *_ARGUMENTS, *water.ARGUMENTS]
            raise unknown("function", name, known, 'A correlation is called as density("Rowe70").')
        if len(node.args) != count or node.keywords:
            raise InputError(f"{name}() takes {count} argument(s).")
        if name in water.ARGUMENTS:
            return step(name, *map(self._walk, node.args))
        if name == "root":
            return self._root(*node.args)
        if name in ("within", "uncertainty_of"):
            other = self._called(node.args[0])
            return other._within_range() if name == "within" else other.results()[1]
        total: Operand = 0.0
        shift, solute = self._shift, self._solute
        if name == "total":
            for number in range(len(self.equation.medium.labels)):
                self._solute = number
                total = step("add", total, self._walk(node.args[0]))
        else:
            for strides, weight in enumerate((-1.5, 2.0, -0.5)):
                self._shift = shift + strides
                total = step("add", total, step("mul", weight, self._walk(node.args[0])))
            total = step("div", total, self._stride())
        self._shift, self._solute = shift, solute
        return total

    def _root(self, variable: ast.expr, *arguments: ast.expr) -> Operand:
        equation = self.equation
        taken = {*reserved_names(equation.medium), *equation.constants, *equation.terms}
        if not isinstance(variable, ast.Name) or variable.id in {*taken, *self._unknowns}:
            raise InputError(
                "root() needs a new name for its unknown, as in root(y, y^2 - m, 0, 9)."
            )
        ends = [self._walk(end) for end in arguments[1:]]
        outside = self._values, self._unknowns
        sought = self.program.unknown()
        self._values, self._unknowns = {}, self._unknowns | {variable.id: sought}
        expression = self._walk(arguments[0])
        self._values, self._unknowns = outside
        return self.program.step("root", sought, expression, *ends)

    def _called(self, node: ast.expr) -> Scope:
        """Returns the scope of the correlation that a call names, at the state that it gives."""
        match node:
            case ast.Call(func=ast.Name(id=property_), args=[ast.Constant(value=str(name)), *more]):
                other = self.find(property_, name)
            case _:
                raise InputError('a correlation is called as density("Rowe70").')
        given = {str(keyword.arg): self._walk(keyword.value) for keyword in node.keywords}
        numbers = {key: value for key, value in given.items() if isinstance(value, float)}
        allowed = {"t", "p", "m"} if other.medium.is_one_salt else {"t", "p"}
        # Only a model may give formulas, since it also says where they keep the call in range.
        if more or given.keys() - allowed or (numbers != given and not self.equation.parts):
            raise InputError(f'{property_}("{name}") can be given only t, p and m, as numbers.')
        self.usage.calls.append((other, numbers))
        t, p = given.get("t", self._named("t")), given.get("p", self.state[1])
        if "t" in given and "p" not in given and "p" not in other.spans:
            p = self._ambient(t)
        amounts = [given["m"]] if "m" in given else self.state[2 : 2 + len(other.medium.labels)]
        scope = Scope(self.program, other, [t, p, *amounts], other.called)
        if ("m" in numbers or "m" not in given) and not self._shift and not self._unknowns:
            self._called_scopes.append((scope, numbers == given))
        return scope


def reserved_names(medium: Medium) -> set[str]:
    """Returns the names of the medium's variables, which no constant or term may have."""
    return {"t", "p", *medium.amount_names, *_derived_variables(medium)}


def _derived_variables(medium: Medium) -> dict[str, str]:
    """Returns the derived variables that any formula for this medium may use.

    Each is given as a formula in the variables of the state.
    """
    derived = {"T": f"t + {ZERO_CELSIUS_K}", "R": repr(GAS_CONSTANT), "pi": repr(math.pi)}
    if medium.kind == "solution" and medium.labels:
        grams = " + ".join(f"m_{symbol} * M_{symbol}" for symbol in medium.symbols)
        derived |= {"m": " + ".join(medium.amount_names), "w": f"({grams}) / (1000 + ({grams}))"}
        derived |= {f"w_{s}": f"m_{s} * M_{s} / (1000 + ({grams}))" for s in medium.symbols}
    if medium.kind != "seawater":
        masses = zip(medium.symbols, medium.molar_masses, strict=True)
        derived |= {f"M_{symbol}": repr(mass) for symbol, mass in masses}
        if len(medium.labels) == 1:
            derived["M"] = f"M_{medium.symbols[0]}"
    return derived
