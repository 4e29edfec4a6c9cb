"""How errors, warnings, progress, Ctrl-C and a closed pipe reach the terminal."""

import io
import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from aed import progress
from aed.cli.progress_line import ProgressLine
from aed.cli.terminal import discard, say
from aed.errors import AedError, AedWarning


@contextmanager
def plain_messages() -> Iterator[None]:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    # They log tracebacks while they clear up after a lost connection, which is reported anyway.
    for library in ("sqlalchemy", "psycopg"):
        logging.getLogger(library).setLevel(logging.CRITICAL)
    with warnings.catch_warnings(), progress.told_to(ProgressLine()):
        warnings.simplefilter("always", AedWarning)
        warnings.showwarning = _note
        yield


@contextmanager
def in_one_line() -> Iterator[None]:
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except BrokenPipeError:
        # A reader such as head may stop early, which is no error.
        discard(sys.stdout)
        sys.exit(0)
    except KeyboardInterrupt:
        say("Interrupted. No unfinished change was kept.")
        sys.exit(130)
    except AedError as error:
        _fail(str(error))
    except MemoryError:
        _fail("the memory ran out. No unfinished change was kept.")
    except UnicodeEncodeError:
        _fail("an argument is not valid text. Set the terminal to UTF-8.")
    except OSError as error:
        discard(sys.stdout)
        _fail(f"{error.filename or 'the output'}: {error.strerror}.")


def _fail(cause: str) -> NoReturn:
    say(f"Error: {cause}")
    sys.exit(1)


def _note(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"Note: {message}")
