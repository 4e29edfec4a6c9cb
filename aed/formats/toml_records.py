"""Records in TOML: the seeds, and users' files in the same form."""

import difflib
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from aed.errors import InputError, refuse_all
from aed.formats.text import read_text
from aed.records.collection import Collection

_NAMING_FIELDS = ("short_code", "term", "label", "name", "title")


def read_collection(path: Path) -> Collection:
    """Refuses the file with all its problems listed, each by the line of its record."""
    text = read_text(path)
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path} cannot be read as TOML: {error}.") from None
    document = {
        kind: [records] if isinstance(records, dict) else records
        for kind, records in document.items()
    }
    try:
        return Collection.model_validate(document)
    except ValidationError as error:
        refuse_all(
            [
                f"{path}{_place(text, document, problem['loc'])}: {_cause(problem)}"
                for problem in error.errors()
                if problem["type"] != "default_factory_not_called"
            ]
        )
        raise


def _place(text: str, document: dict[str, Any], location: tuple[int | str, ...]) -> str:
    if len(location) < 2 or not isinstance(location[1], int):
        return ""
    kind, number, *inner = location
    record = document[str(kind)][number]
    starts = list(re.finditer(rf"(?m)^[ \t]*\[\[?\s*{kind}\s*\]", text))
    line = ""
    if len(starts) == len(document[str(kind)]):
        line = f", line {text.count(chr(10), 0, starts[int(number)].start()) + 1}"
    names = (record.get(field) for field in _NAMING_FIELDS if isinstance(record, dict))
    name = next((f'"{name}"' for name in names if name), int(number) + 1)
    field = " ".join(str(part + 1 if isinstance(part, int) else part) for part in inner)
    return f"{line}, {kind} {name}" + (f", {field}" if field else "")


def _cause(problem: Mapping[str, Any]) -> str:
    location = problem["loc"]
    if problem["type"] == "extra_forbidden":
        known = _fields_at(location[:-1])
        if len(location) == 1:
            return f'"{location[0]}" is no kind of record. The kinds are {", ".join(known)}.'
        nearest = difflib.get_close_matches(str(location[-1]).lower(), known, n=1)
        return "no such field. " + (
            f'Is "{nearest[0]}" meant?' if nearest else f"The fields are {', '.join(known)}."
        )
    if problem["type"] == "missing":
        return "is missing."
    if problem["type"] == "tuple_type":
        return "should be a list, in square brackets."
    if problem["type"] == "string_type" and problem["input"] is None:
        return "is empty."
    return str(problem["msg"]).removeprefix("Value error, ").rstrip(".") + "."


def _fields_at(location: tuple[int | str, ...]) -> list[str]:
    model: type[BaseModel] = Collection
    for part in location:
        if field := model.model_fields.get(str(part)):
            inner: tuple[Any, ...] = (field.annotation, *get_args(field.annotation))
            model = next((t for t in inner if hasattr(t, "model_fields")), model)
    return list(model.model_fields)
