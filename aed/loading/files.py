"""Imports a file of any kind that aed knows."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

from aed.bibliography.citations import Codes
from aed.bibliography.thesaurus_editing import Editor
from aed.errors import InputError
from aed.formats.recognition import open_source
from aed.formats.toml_records import read_collection
from aed.loading.citation_files import FORMATS, load_citations
from aed.loading.collections import load_collection
from aed.loading.outcome import Loaded
from aed.store.history import Change

Writing = Callable[[], AbstractContextManager[Change]]


def import_file(
    writing: Writing,
    path: Path,
    *,
    dry_run: bool,
    skip_invalid: bool,
    encoding: str | None,
    sheet: str | None,
    language: str,
) -> Loaded:
    source = open_source(path, encoding=encoding, sheet=sheet)
    if source.format in FORMATS:
        with writing() as change:
            return load_citations(change, source, skip_invalid=skip_invalid, dry_run=dry_run)
    if source.format == "toml":
        records = read_collection(path, source.text)
        with writing() as change:
            return load_collection(change, records, path, Codes(change.connection))
    if source.format == "skos":
        from aed.formats.skos import read_skos

        descriptors, loaded = read_skos(source.text, str(path), language), Loaded()
        with writing() as change:
            editor = Editor(change)
            for is_new in editor.add(descriptors, lenient=True):
                loaded.count("descriptor", is_new)
            editor.save()
        return loaded
    raise InputError(f"{path} is in no format that aed knows.")
