"""The `aed` command: its subcommands, and how errors and warnings reach the terminal."""

import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated, Any

import typer

from aed import progress
from aed.cli import (
    add,
    audit,
    build,
    compare,
    correlations,
    coverage,
    delete,
    duplicates,
    edit,
    export,
    fit,
    history,
    import_,
    index,
    init,
    join,
    judge,
    merge,
    report,
    search,
    serve,
    show,
    smooth,
    sql,
    suggest,
    thesaurus,
    undo,
    value,
)
from aed.cli.progress_line import ProgressLine
from aed.cli.terminal import say
from aed.errors import AedError, AedWarning

app = typer.Typer(
    help="A data center for the physical properties of electrolyte solutions and molten salts.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for module in (
    init,
    build,
    serve,
    import_,
    export,
    sql,
    history,
    undo,
    add,
    edit,
    delete,
    show,
    search,
    index,
    duplicates,
    merge,
    join,
    suggest,
    value,
    smooth,
    correlations,
    compare,
    audit,
    judge,
    fit,
    coverage,
    report,
):
    app.command(module.__name__.rpartition(".")[2].rstrip("_"))(module.run)
app.add_typer(thesaurus.app, name="thesaurus")


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"aed {version('aed')}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    db: Annotated[
        str | None,
        typer.Option(
            metavar="PATH|URL",
            help="A SQLite file or a postgresql:// URL. By default $AED_DB, then aed.sqlite.",
        ),
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print it and end.")
    ] = False,
) -> None:
    context.obj = db
    context.with_resource(_until_the_reader_stops())


@contextmanager
def _until_the_reader_stops() -> Iterator[None]:
    """A reader such as head may close the pipe early, which is no error."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        _discard_output()
        sys.exit(0)


def _discard_output() -> None:
    # Python would otherwise try to flush it again on exit, and complain.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(arguments: list[str] | None = None) -> None:
    """Exits with 0 when done, 1 when something was refused or not found, 2 on wrong usage."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    progress.listener.set(ProgressLine())
    with warnings.catch_warnings():
        warnings.simplefilter("always", AedWarning)
        warnings.showwarning = _note
        try:
            app(_database_first(sys.argv[1:] if arguments is None else arguments), prog_name="aed")
        except AedError as error:
            say(f"Error: {error}")
            sys.exit(1)
        except UnicodeEncodeError:
            say("Error: an argument is not valid text. Set the terminal to UTF-8.")
            sys.exit(1)
        except OSError as error:
            say(f"Error: {error.filename or 'the output'}: {error.strerror}.")
            with suppress(OSError):
                _discard_output()
            sys.exit(1)


def _database_first(arguments: list[str]) -> list[str]:
    """--db belongs to aed itself, but people also type it after the command."""
    for start, argument in enumerate(arguments):
        if argument == "--":
            break
        end = start + (2 if argument == "--db" else 1)
        if argument.partition("=")[0] == "--db" and end <= len(arguments):
            return [*arguments[start:end], *arguments[:start], *arguments[end:]]
    return arguments


def _note(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"Note: {message}")
