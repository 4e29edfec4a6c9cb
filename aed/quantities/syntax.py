"""What a formula may be made of: numbers, names, arithmetic and calls. Nothing else is parsed."""

import ast
import re
import warnings
from functools import lru_cache

from aed.errors import InputError

MAX_CHARACTERS = 5000
MAX_DEPTH = 150

_ALLOWED = (
    ast.BinOp | ast.UnaryOp | ast.Call | ast.Compare | ast.Constant | ast.Name | ast.keyword,
    ast.Add | ast.Sub | ast.Mult | ast.Div | ast.Pow | ast.UAdd | ast.USub | ast.Load,
    ast.Lt | ast.LtE | ast.Gt | ast.GtE,
)
_SIGNS = str.maketrans({"−": "-", "×": "*", "·": "*", "^": "**", "²": "**2", "³": "**3"})


@lru_cache(maxsize=1024)
def parse(formula: str) -> ast.expr:
    """The tree of a formula. It is only ever walked, never run."""
    if len(formula) > MAX_CHARACTERS:
        raise InputError(f"the formula is too long: over {MAX_CHARACTERS:,} characters.")
    text = " ".join(formula.translate(_SIGNS).split())
    shown = text if len(text) < 60 else f"{text[:57]}..."
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # Python would take the rest for a comment, and silently drop it.
            tree = ast.parse(text.replace("#", "?"), mode="eval").body
    except (SyntaxError, ValueError) as error:
        if "too many nested" in str(error):
            raise _too_deep() from None
        hint = " lambda cannot be a name." if re.search(r"\blambda\b", text) else ""
        raise InputError(
            f'"{shown}" cannot be read as a formula. Write every product with *.{hint}'
        ) from None
    except (RecursionError, MemoryError):
        raise _too_deep() from None
    waiting: list[tuple[ast.AST, int]] = [(tree, 1)]
    while waiting:
        node, depth = waiting.pop()
        if depth > MAX_DEPTH:
            raise _too_deep()
        if not isinstance(node, _ALLOWED) or (
            isinstance(node, ast.Call) and not isinstance(node.func, ast.Name)
        ):
            raise InputError(
                f'"{shown}" is not plain arithmetic. A formula has numbers, names, + - * / ^ '
                "and calls such as exp(x)."
            )
        waiting += ((child, depth + 1) for child in ast.iter_child_nodes(node))
    return tree


def names_in(formula: str) -> list[str]:
    """The names that stand for values, in order of first use."""
    nodes = list(ast.walk(parse(formula)))
    called = {node.func for node in nodes if isinstance(node, ast.Call)}
    used = (node for node in nodes if isinstance(node, ast.Name) and node not in called)
    return list(dict.fromkeys(node.id for node in sorted(used, key=lambda node: node.col_offset)))


def _too_deep() -> InputError:
    return InputError(f"the formula is too deep: over {MAX_DEPTH} levels. Split it into terms.")
