"""The audit's rules. Each is one module of this package, named as the rule with _ for -.

A rule's module has `find(examined)`, which yields the findings on one `ExaminedDataset`, or
`find_in_correlations(equations, datasets)`, which is called once for the whole audit. One
that sets `TAKES_COMMON_VALUES` also gets the values that a dataset implies of other properties.
"""

from importlib import import_module
from types import ModuleType

from aed.errors import unknown

# Findings that rank alike on one dataset are listed in this order.
RULES = (
    "off-trend",
    "state-slip",
    "mislabelled-series",
    "jump",
    "impossible-state",
    "copied-differently",
    "not-from-equation",
    "traded-columns",
    "unit-slip",
    "departs-from-correlation",
    "departs-from-others",
    "published-twice",
    "published-at-other-states",
    "conflicting-constants",
)


def rule_module(name: str) -> ModuleType:
    if name not in RULES:
        raise unknown("rule", name, RULES, f"The rules are {', '.join(RULES)}.")
    return import_module(f"{__name__}.{name.replace('-', '_')}")
