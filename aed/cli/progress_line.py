"""Shows on standard error how far long work has come."""

import sys
import time

from aed.cli.terminal import tell

QUIET_S = 1.0
LOG_EVERY_S = 5.0


class ProgressLine:
    """On a terminal one line that is rewritten; in a log, a line now and then."""

    def __init__(self) -> None:
        self._next = time.monotonic() + (QUIET_S if sys.stderr.isatty() else LOG_EVERY_S)
        self._is_shown = False

    def __call__(self, what: str, count: int | None) -> None:
        live = sys.stderr.isatty()
        if count is None:
            if self._is_shown:
                tell("\r\x1b[K")
            self._is_shown = False
        elif time.monotonic() >= self._next:
            self._next = time.monotonic() + (0.2 if live else LOG_EVERY_S)
            self._is_shown = live
            tell(f"{count:,} {what} ..." + ("\x1b[K\r" if live else "\n"))
