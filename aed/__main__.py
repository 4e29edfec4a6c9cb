"""Starts the command line. Ctrl-C ends in one line, even while its modules still load."""

import sys


def main() -> None:
    try:
        from aed.cli import app

        app.main()
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)


if __name__ == "__main__":
    main()
