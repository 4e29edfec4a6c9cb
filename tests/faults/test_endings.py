"""What goes wrong around a command ends in one clear line, and loses nothing."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psycopg
import pytest
from children import PATIENCE_S, Child

import aed

pytestmark = pytest.mark.slow

PASSWORD = "s3cretWord"
ENDLESS = (
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "
    "SELECT i FROM n WHERE i < 20000 OR i IS NULL"
)


def one_line(child, status=1):
    ended, printed = child.ending()
    assert (ended, printed.count("\n")) == (status, 1), printed
    assert PASSWORD not in printed
    return printed


def with_password(url):
    return url.replace("postgres@", f"postgres:{PASSWORD}@")


def process(*arguments, **streams):
    command = [sys.executable, "-m", "aed", *map(str, arguments)]
    return subprocess.Popen(command, text=True, **{"stderr": subprocess.PIPE} | streams)


def test_a_full_disk_under_a_file(db, papers, state):
    before = state(db.name)
    db.close()
    line = one_line(Child(db.name, "import", papers(300), file_bytes=100_000))
    assert "aed.sqlite" in line
    assert "full" in line
    assert state(db.name) == before


def test_a_full_disk_under_a_server(server, tamper, papers, state):
    before = state(url := server.database(seeded=True))
    tamper(
        url,
        "CREATE FUNCTION full_disk() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN "
        "RAISE disk_full USING MESSAGE = 'could not extend file'; END$$",
        "CREATE TRIGGER full_disk BEFORE INSERT ON aed_person EXECUTE FUNCTION full_disk()",
    )
    assert "disk is full" in one_line(Child(with_password(url), "import", papers(300)))
    assert state(url) == before


@pytest.mark.parametrize(
    "command", [["dump", "out"], ["export", "measurements", "--out", "out/points.csv"]]
)
def test_a_full_disk_under_the_output_keeps_the_earlier_one(run, location, contents, command):
    Path("out").mkdir()
    assert run("--db", location, *command).status == 0
    before = contents("out")
    with aed.connect(location) as db:
        # Held open, so that SQLite's own files are there already.
        db.edit_citation("Rowe70", {"pages": "1"})
        assert "out" in one_line(Child(location, *command, file_bytes=5000))
    assert contents("out") == before


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="This system has no /dev/full.")
def test_a_full_disk_under_standard_output(db):
    with Path("/dev/full").open("w") as full, process("show", "Rowe70", stdout=full) as child:
        assert child.stderr.read() == "Error: the output: No space left on device.\n"
    assert child.returncode == 1


def test_a_read_only_file_is_read_and_not_written(seeded_file, contents):
    # Root may write anything, so the commands then run as nobody, in a folder that it can enter.
    user = 65534 if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copy(seeded_file, folder))
        path.chmod(0o444), Path(folder).chmod(0o555)
        before = contents(folder)
        line = one_line(Child(path, "edit", "Rowe70", "--set", "pages=1", user=user))
        assert "read-only for you" in line
        status, printed = Child(path, "search", "author:Rowe", user=user).ending()
        assert (status, "Rowe70" in printed) == (0, True)
        assert contents(folder) == before


def test_a_lost_connection(server, papers, state):
    before = state(url := server.database(seeded=True))
    child = Child(with_password(url), "import", papers(50), holds=True).reaches("written")
    with psycopg.connect(url) as own:
        own.execute(
            "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity "
            "WHERE datname = current_database() AND pid <> pg_backend_pid()"
        )
    child.release()
    assert "the connection was lost" in one_line(child)
    assert state(url) == before


def test_ctrl_c_in_a_change_and_while_waiting_for_ones_turn(location, papers, state):
    before = state(location)
    first = Child(location, "import", papers(50), holds=True).reaches("written")
    second = Child(location, "edit", "Rowe70", "--set", "pages=1").reaches("asking")
    for child in (second, first):
        time.sleep(0.2)
        child.signal(signal.SIGINT)
        assert one_line(child, 130) == "Interrupted. No unfinished change was kept.\n"
    assert state(location) == before


def test_ctrl_c_in_an_endless_query(location):
    arguments = ("--db", location, "sql", ENDLESS, "--format", "csv")
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with process(*arguments, stdout=subprocess.PIPE, preexec_fn=restore) as child:
        assert child.stdout.readline() == "i\n"
        time.sleep(0.3)
        child.send_signal(signal.SIGINT)
        err = child.communicate(timeout=PATIENCE_S)[1]
    assert (child.returncode, err) == (130, "Interrupted. No unfinished change was kept.\n")


@pytest.fixture
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


@pytest.mark.parametrize("command", [["--help"], ["index", "subject"]])
def test_a_closed_pipe_ends_in_silence(location, closed_pipe, command):
    with process("--db", location, *command, stdout=closed_pipe) as child:
        assert child.stderr.read() == ""
    assert child.returncode == 0


def test_work_goes_on_when_nobody_reads_its_messages(db, papers, closed_pipe):
    files = papers(2, "few.ris"), papers(5, "more.ris")
    with process("import", *files, stdout=closed_pipe, stderr=closed_pipe) as child:
        assert child.wait() == 0
    assert len(db.search("title:sample year:1999")) == 5


@pytest.mark.parametrize(
    "arguments",
    [
        "--db postgresql://me:{word}@/aed?host={folder} init",
        "--db postgresql://me@/aed?host={folder}&password={word} init",
        "--db postgresql://me:{word}@/aed?host={folder}&sslmode=odd init",
        "--db postgresql://me:{word}@/aed?host={folder}&port=odd init",
        "--db postgresql://me:p@{word}@/aed?host={folder} init",
        "--db postgresql://me@/aed?host={folder}&sslmode=disable?password={word} init",
        "--db postgresql://me@/aed&password={word}?host={folder} init",
        "--db postgresql://:5432/aed?host={folder}&password=p@{word}?host={folder} init",
        "--db postgresql:/me:{word}@/aed init",
        "--db me:{word}@host/aed init",
        "--db password={word} init",
        "--db mysql://me:{word}@/aed init",
        "postgresql://me:{word}@/aed init",
        "restore postgresql://me:{word}@/aed",
    ],
)
def test_a_password_is_never_shown(run, tmp_path, contents, arguments):
    status, out, err = run(*arguments.format(word=PASSWORD, folder=tmp_path).split())
    assert (bool(status), err.count("\n")) == (True, 1)
    assert PASSWORD not in out + err
    assert not contents(tmp_path)


def test_a_password_is_never_stored_or_published(run, server, contents, tmp_path):
    url = with_password(server.database(seeded=True))
    commands = (["init"], ["edit", "Rowe70", "--set", "pages=1"], ["dump", "dump"], ["history"])
    printed = [run("--db", url, *command) for command in commands]
    assert [one.status for one in printed] == [0] * 4
    with aed.connect(url) as db:
        assert PASSWORD not in f"{printed} {db!r} {contents(tmp_path)}"
