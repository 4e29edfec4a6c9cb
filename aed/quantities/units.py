"""Units as people write them, converted by Pint.

Pint reads "W/m K" as (W/m) K and "cm3" not at all, so a unit is first taken apart into symbols
and powers here. Everything after a slash is in the denominator, as in printed tables.
"""

import re
import unicodedata
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from aed.errors import InputError

if TYPE_CHECKING:
    import pint

CELSIUS = "°C"
MEGAPASCAL = "MPa"
MOLAL = "mol/kg"
ZERO_CELSIUS_K = 273.15

# Looked up in lower case. Letter case matters for all other symbols: mPa is not MPa.
_SPELLINGS = {
    **dict.fromkeys(["°c", "degc", "celsius", "c"], "degC"),
    **dict.fromkeys(["°f", "degf", "fahrenheit", "f"], "degF"),
    **dict.fromkeys(["°k", "degk", "kelvin", "k"], "K"),
    **dict.fromkeys(["°r", "degr", "rankine"], "degR"),
    **dict.fromkeys(["psi", "psia"], "psi"),
    **dict.fromkeys(["bar", "bars", "bara"], "bar"),
    **dict.fromkeys(["dyn", "dyne", "dynes"], "dyn"),
    **dict.fromkeys(["hr", "h"], "hour"),
    # The thermochemical calorie and Btu are the ones behind the factors that Ozbek79 prints.
    "btu": "Btu_th",
    "kcal": "kcal",
    "atm": "atm",
    "cp": "cP",
    "cc": "cc",
    "kpa": "kPa",
    "gpa": "GPa",
    "pa": "Pa",
    "kg": "kg",
    "kj": "kJ",
    "w": "W",
    "j": "J",
    "lbm": "lb",
    "%": "percent",
}
_WHOLE_UNITS = {
    **dict.fromkeys(["", "-"], "1"),
    **dict.fromkeys(["molal", "mol/kgw", "mol/kgh2o", "mol/kgwater"], MOLAL),
    **dict.fromkeys(["ppt", "‰"], "g/kg"),
    "wt%": "%",
    "molar": "mol/L",
}
_RUN_TOGETHER = [
    (re.compile(r"(/\s*\(?)(c?m|k?g|mol)[Kk]\b"), r"\1\2 K"),
    # No liquid's viscosity is in megapascal seconds, and no table's pressure in millipascals.
    (re.compile(r"(?i)^mpa[\s.·*-]*s$"), "mPa s"),
    (re.compile(r"^(?:mpa|Mpa|MPA)$"), "MPa"),
    (re.compile(r"Pas$"), "Pa s"),
]
_USUAL = re.compile(
    r"[nµμumcdhkMG]?(?:m|g|s|mol|[lL]|Pa|bar|N|J|W|S|P|St|V|A|Hz|cal|Ω|ohm|mho|M)|deg[CFR]|K|atm"
    r"|psi|[tT]orr|mmHg|dyn|erg|hour|min|Btu_th|cc|lb|ft|inch|gal|kgf|percent|ppm|poise|centipoise"
    r"|watts?|joules?|grams?|lit(?:er|re)s?|moles?"
)
_FACTOR = re.compile(r"([^\W\d]+|°[A-Za-z]|%)(?:\^?\(?([-+]?\d)\)?(?!\d))?")
_BETWEEN_FACTORS = re.compile(r"[\s()*·⋅∙.\-]*")


class Conversion(NamedTuple):
    """Turns a number, or an array, of one unit into another."""

    scale: float
    offset: float = 0.0

    def __call__(self, value: Any) -> Any:
        return value * self.scale + self.offset


SAME = Conversion(1.0)


@lru_cache(maxsize=512)
def conversion(unit: str, target: str) -> Conversion:
    """How to turn a value in `unit` into one in `target`."""
    have, want = _factors(unit), _factors(target)
    if have == want:
        return SAME
    source, goal = _pint_unit(have, unit), _pint_unit(want, target)
    quantity = _registry().Quantity
    if not source.is_compatible_with(goal):
        # Pressures were long printed in kg/cm2, meaning the kilogram-force.
        if have == [("kg", 1), ("cm", -2)] and goal.is_compatible_with("Pa"):
            return conversion("kgf/cm2", target)
        raise InputError(f'"{unit}" cannot be converted to {target}: it measures something else.')
    zero = quantity(0.0, source)
    offset = zero.to(goal).magnitude
    scale = (quantity(1.0, source) - zero).to((quantity(0.0, goal) - quantity(0.0, goal)).units)
    return Conversion(tidy(scale.magnitude), tidy(offset))


@lru_cache(maxsize=512)
def is_unit(text: str) -> bool:
    """Whether every symbol is one that tables of physical properties use.

    Pint knows too many for this: it would take "in", "mean" or "No" for units.
    """
    try:
        return all(_USUAL.fullmatch(symbol) for symbol, _ in _factors(text))
    except InputError:
        return False


def tidy(number: float) -> float:
    """Drop the noise that binary arithmetic leaves: 293.15 - 273.15 is 20, not 19.99999..."""
    return float(f"{number:.14g}")


def _factors(unit: str) -> list[tuple[str, int]]:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).strip()
    text = text.replace("−", "-").replace("**", "^").replace("⁄", "/")
    text = re.sub(r"(?i)(?:°|\bdeg(?:rees?)?\b\.?)\s*([CFKR])\b", r" °\1", text).strip()
    text = _WHOLE_UNITS.get(text.lower().replace(" ", ""), text)
    if re.fullmatch(r"(?i)(?:psi|bar|[kM]Pa) ?\(?g\)?", text):
        raise InputError(
            f'"{unit}" is a gauge pressure. Add the atmosphere\'s, and give it as absolute.'
        )
    for pattern, spelling in _RUN_TOGETHER:
        text = pattern.sub(spelling, text)
    factors: list[tuple[str, int]] = []
    for number, part in enumerate(text.split("/")):
        if number == 0 and part.strip() == "1":
            continue
        found = _FACTOR.findall(part)
        if not found or not _BETWEEN_FACTORS.fullmatch(_FACTOR.sub("", part)):
            raise _unreadable(unit)
        sign = -1 if number else 1
        factors += [
            (_SPELLINGS.get(symbol.lower(), symbol), sign * int(power or 1))
            for symbol, power in found
        ]
    return factors


def _pint_unit(factors: list[tuple[str, int]], unit: str) -> "pint.Unit":
    import pint

    registry = _registry()
    alone = len(factors) == 1 and factors[0][1] == 1
    result = registry.Unit("")
    for symbol, power in factors:
        # Inside a compound unit a degree is a difference of temperature.
        name = f"delta_{symbol}" if symbol in ("degC", "degF") and not alone else symbol
        try:
            result = result * registry.Unit(registry.get_name(name)) ** power
        except (pint.PintError, ValueError):
            raise _unreadable(unit) from None
    return result


def _unreadable(unit: str) -> InputError:
    return InputError(f'"{unit}" is not a unit that aed can read. Write it like kg/m3 or W/(m K).')


@cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    return pint.UnitRegistry()
