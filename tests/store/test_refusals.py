import sqlite3
from contextlib import closing

import psycopg
import pytest

import aed


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def execute(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        for statement in statements:
            connection.execute(statement)


@pytest.mark.parametrize("command", [["init"], ["build"], ["sql", "SELECT 1"], ["show", "LBL78"]])
@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: path.write_text("t,m\n20,1\n"), "is not a database"),
        (lambda path: execute(path, "CREATE TABLE citations (id)"), "another program's"),
        (
            lambda path: execute(
                path, "PRAGMA journal_mode = WAL", "CREATE TABLE alembic_version (version_num)"
            ),
            "another program's",
        ),
    ],
)
def test_a_foreign_file_is_refused_by_name_and_untouched(run, tmp_path, command, make, cause):
    make(tmp_path / "theirs.db")
    before = files(tmp_path)
    status, _, err = run("--db", "theirs.db", *command)
    assert (status, files(tmp_path)) == (1, before)
    assert "theirs.db" in err
    assert cause in err


def test_a_file_from_a_newer_aed_is_refused_and_untouched(run, tmp_path):
    run("init")
    execute("aed.sqlite", "UPDATE alembic_version SET version_num = '9999'")
    before = files(tmp_path)
    status, _, err = run("init")
    assert (status, files(tmp_path)) == (1, before)
    assert "aed.sqlite was made by a newer aed" in err


@pytest.mark.parametrize(
    ("seeded_", "statement", "cause"),
    [
        (True, "UPDATE alembic_version SET version_num = '9999'", "newer aed"),
        (False, "CREATE TABLE orders (id int)", "another program's"),
    ],
)
def test_a_server_database_that_is_not_ours_is_refused(server, seeded_, statement, cause):
    url = server.database(seeded=seeded_)
    with psycopg.connect(url) as connection:
        connection.execute(statement)
    with pytest.raises(aed.StorageError, match=cause):
        aed.connect(url)


def test_a_damaged_file_gets_a_message(run, seeded_file, tmp_path):
    (tmp_path / "aed.sqlite").write_bytes(seeded_file.read_bytes()[:5000])
    status, _, err = run("show", "Riedel51")
    assert status == 1
    assert "aed.sqlite: database disk image is malformed" in err


def test_a_password_is_never_shown(run, tmp_path):
    status, _, err = run("--db", f"postgresql://me:secret@/aed?host={tmp_path}", "init")
    assert status == 1
    assert "postgresql://me:" in err
    assert "secret" not in err
