"""A PostgreSQL server of their own for the tests and benchmarks, from the installed programs."""

import os
import shutil
import subprocess
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg

MISSING = "PostgreSQL's initdb was not found. Install the server, or put its folder on $PATH."


def programs() -> Path | None:
    """Debian keeps them off the PATH, in a folder for each version."""
    places = [Path(found).resolve()] if (found := shutil.which("initdb")) else []
    places += sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)
    return places[0].parent if places else None


class Server:
    """It listens only on a socket in its own folder, which no other user can enter."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def url(self, database: str = "postgres", user: str = "postgres") -> str:
        return f"postgresql://{user}@/{database}?host={self.folder}&port=5432"

    def create(self, template: str = "template0") -> str:
        """The name of a new database."""
        name = f"aed_{uuid.uuid4().hex[:12]}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return name

    def drop(self, name: str) -> None:
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def running(**settings: str) -> Iterator[Server]:
    if (folder_of_programs := programs()) is None:
        raise RuntimeError(MISSING)
    with tempfile.TemporaryDirectory(prefix="aed-pg-") as name:
        folder, data = Path(name), Path(name, "data")
        # PostgreSQL refuses to run as root.
        owner: dict[str, Any] = {"user": "nobody"} if os.geteuid() == 0 else {}
        if owner:
            shutil.chown(folder, **owner)

        def run(program: str, *arguments: str | Path) -> None:
            command = [folder_of_programs / program, "--pgdata", data, *arguments]
            ended = subprocess.run(command, cwd=folder, capture_output=True, text=True, **owner)
            if ended.returncode:
                raise RuntimeError(f"{program} failed: {ended.stderr}")

        options = ("--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "-N")
        try:
            # Servers in use sort text as a language does, and not by bytes as SQLite does.
            run("initdb", *options, "--locale-provider=icu", "--icu-locale=en")
        except RuntimeError:
            run("initdb", *options)
        settings |= {"listen_addresses": "", "unix_socket_directories": name, "port": "5432"}
        with (data / "postgresql.conf").open("a") as file:
            file.writelines(f"{key} = '{value}'\n" for key, value in settings.items())
        run("pg_ctl", "--log", folder / "log", "--wait", "start")
        try:
            yield Server(folder)
        finally:
            run("pg_ctl", "--mode", "immediate", "stop")
