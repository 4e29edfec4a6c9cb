"""What a column's header says: a quantity, whose it is, its unit, and a power of ten."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from aed.quantities.units import is_unit

_SUPERSCRIPTS = re.compile("[⁻⁺⁰¹²³⁴-⁹]+")
_POWER = r"(?:10\s*(?:\^|\*\*)\s*[({]?([-+]?\d{1,2})[)}]?|10(-\d{1,2})|1e([-+]?\d{1,2})|1(00+))"
_TIMES = r"[×x*·⋅]"
_BEFORE = re.compile(rf"{_POWER}\s*{_TIMES}?\s*(?=[^\d.])")
_AFTER = re.compile(rf"\s*{_TIMES}\s*{_POWER}$")
_STATE_WORDS = {
    "temperature": "t temp temperature temperatur température theta θ",
    "pressure": "p press pres pressure druck",
    "molality": "m b molality molalities molal",
    "molarity": "molarity molar",
    "concentration": "c conc concentration",
    "mass fraction": "w wt mass_fraction weight_fraction wt_fraction mass_frac",
    "mole fraction": "x mole_fraction molar_fraction mol_fraction mole_frac",
    "salinity": "salinity",
}
STATE_QUANTITIES = {
    word.replace("_", " "): quantity
    for quantity, words in _STATE_WORDS.items()
    for word in words.split()
}
_BY_PERCENT = re.compile(r"(?i)(?:(wt|w|weight|mass)|mole?)[ ._]*(?:%|pct|percent)")
_NO_UNIT = {"-", "1", "dimensionless", "unitless", "none"}


class Heading(NamedTuple):
    """`quantity` is a state variable's name, or else the header's own words.

    A cell times `factor` is in `unit`. `at` is the number in a grid's header such as m=0.5.
    """

    quantity: str
    unit: str = ""
    substance: str | None = None
    factor: float = 1.0
    at: str | None = None


def read_header(
    header: str,
    is_substance: Callable[[str], bool],
    is_quantity: Callable[[str], bool] = lambda _: False,
) -> Heading:
    """`is_quantity` knows the names beyond those of state variables."""
    text = _SUPERSCRIPTS.sub(lambda found: "^" + found[0], header.replace("º", "°"))
    text = " ".join(unicodedata.normalize("NFKC", text).replace("−", "-").split())
    at = None
    if found := re.fullmatch(r"(.*?)\s*=\s*([-+]?[\d.,]*\d(?:e-?\d+)?)\s*(.*)", text):
        text, at = f"{found[1]} {found[3]}".strip(), found[2]
    unknown = None
    for name, unit in _splits(text):
        name, power = _without_power(name)
        bare_unit, unit_power = _without_power(unit)
        if not (unit := _as_unit(bare_unit)) and (bare_unit or (unit_power and not name)):
            continue
        # 10^3 η/Pa s prints a thousand times η, and η/(10^-3 Pa s) does the same.
        factor = 10.0 ** (unit_power - power)
        quantity, substance = _named(name, unit, is_substance, is_quantity)
        if quantity:
            if percent := _BY_PERCENT.fullmatch(unit):
                quantity = quantity if quantity not in _STATE_WORDS else "concentration"
                unit = "wt%" if percent[1] else "mol%"
            return Heading(quantity, unit, substance, factor, at)
        if unit and name and not unknown:
            unknown = Heading(name.replace("_", " "), unit, None, factor, at)
    return unknown or Heading(text.replace("_", " "), at=at)


def _splits(text: str) -> list[tuple[str, str]]:
    """The ways to part a name from a unit, the likeliest first."""
    splits = [(text, "")]
    if found := re.fullmatch(r"(.*?)[\s,/_]*\[(.*)\](.*)", text):
        splits.append((f"{found[1]} {found[3]}".strip(), found[2]))
    for start in (found.start() for found in re.finditer(r"\(", text)):
        if text.endswith(")"):
            splits.append((text[:start].rstrip(" ,/_"), text[start + 1 : -1]))
    for found in re.finditer(r"\s+in\s+|_in_|\s*[/,]\s*|[\s_]+|(?=°)", text):
        splits.append((text[: found.start()], text[found.end() :]))
    return [*splits, ("", text)]


def _without_power(text: str) -> tuple[str, int]:
    found = _BEFORE.match(text + " ") or _AFTER.search(text)
    if not found:
        return text.strip(), 0
    power = len(found[4]) if found[4] else int(found[1] or found[2] or found[3])
    return (text[: found.start()] + text[found.end() :]).strip(), power


def _as_unit(text: str) -> str:
    """Empty if the text is none. In kg_m3 and w_m_k, all after the first part divides."""
    if text.lower() in _NO_UNIT:
        return "1"
    if _BY_PERCENT.fullmatch(text):
        return text
    if "_" in text:
        top, *rest = re.split(r"_per_|_", text)
        if top.lower() in ("deg", "degrees") or (top.lower()[-2:], rest) == ("pa", ["s"]):
            text = " ".join([top, *rest])
        else:
            text = f"{top}/{' '.join(rest)}"
    return text if text and (is_unit(text) or text.lower() in ("w/w", "mol/mol")) else ""


def _named(
    name: str, unit: str, is_substance: Callable[[str], bool], is_quantity: Callable[[str], bool]
) -> tuple[str | None, str | None]:
    """The quantity and the substance, if the name holds nothing else."""
    words = [word for word in re.split(r"[\s_(),\[\]]+", name) if word and word.lower() != "of"]

    def quantity(part: list[str]) -> str | None:
        text = " ".join(part)
        if text == "M":
            return "molarity"
        state = STATE_QUANTITIES.get(text.lower().rstrip("."))
        return state or (text if text and is_quantity(text) else None)

    if found := quantity(words):
        return found, None
    if len(words) == 1 and len(words[0]) > 3 and words[0][0] in "mwxcb":
        words = [words[0][0], words[0][1:]] if is_substance(words[0][1:]) else words
    for cut in range(len(words) + 1):
        for own, other in ((words[:cut], words[cut:]), (words[cut:], words[:cut])):
            found = quantity(own) if own else "concentration" * bool(unit)
            if found and other and is_substance(" ".join(other)):
                return found, " ".join(other)
    # A word with its symbol, as in "Temperature T", or a bare unit of concentration.
    if len(words) == 2 and quantity(words[:1]) and len(words[1]) == 1 and unit:
        return quantity(words[:1]), None
    return ("concentration" if not words and _BY_PERCENT.fullmatch(unit) else None), None
