"""What all records share: strictness, and clean text."""

import re
import unicodedata
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")


class Record(BaseModel):
    """Immutable, and refuses a field that it does not know rather than dropping it."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def _paragraphs(value: Any) -> Any:
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str):
        return value
    if found := _CONTROL.search(value):
        raise ValueError(f"holds the control character U+{ord(found[0]):04X}; remove it")
    return unicodedata.normalize("NFC", value).replace("\r\n", "\n").strip() or None


def _line(value: Any) -> Any:
    text = _paragraphs(value)
    return " ".join(text.split()) if isinstance(text, str) else text


def _several(value: Any) -> Any:
    if isinstance(value, str):
        return [part for part in value.split(";") if part.strip()]
    return () if value is None else value


Line = Annotated[str, BeforeValidator(_line)]
OptionalLine = Annotated[str | None, BeforeValidator(_line)]
Text = Annotated[str, BeforeValidator(_paragraphs)]
OptionalText = Annotated[str | None, BeforeValidator(_paragraphs)]
# Names are indexed, and PostgreSQL limits the size of an index entry.
Name = Annotated[str, Field(max_length=400), BeforeValidator(_line)]
SEVERAL = BeforeValidator(_several)
"""Lets one text with semicolons stand for a list."""
