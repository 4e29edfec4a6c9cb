import json
import subprocess
import sys
from pathlib import Path

import pytest

RIEDEL = "SELECT temperature_c, molality, value FROM measurements WHERE short_code = 'Riedel51'"


def test_build_from_nothing_says_what_it_made_and_what_to_open(run):
    status, out, err = run("build")
    assert (status, out) == (0, "")
    assert "measurements.csv (74 rows)" in err
    assert Path(err.splitlines()[-1].removeprefix("Open ")).is_file()
    assert run("sql", RIEDEL).out.splitlines()[2].split() == ["20", "0.901", "0.594"]


def test_a_reading_command_creates_nothing_and_says_where_its_answer_is_from(run, tmp_path):
    status, out, err = run("sql", RIEDEL, "--format", "json")
    assert (status, len(json.loads(out)), list(tmp_path.iterdir())) == (0, 5, [])
    assert "shipped collection" in err


def test_the_database_may_be_named_in_the_environment(run, monkeypatch, tmp_path):
    monkeypatch.setenv("AED_DB", "my data ?#%20.db")
    assert run("init", "--empty").err.startswith("Created my data ?#%20.db.")
    assert [path.name for path in tmp_path.iterdir()] == ["my data ?#%20.db"]


def test_show_gives_record_descriptors_citers_and_data(run, location):
    out = run("--db", location, "show", "korosi68").out
    for part in ("Saline Water", "LINE SOURCE", "Ozbek79, Ozbek80", "0.455", "by Ozbek80"):
        assert part in out


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["export", "measurements", "--property", "viscosity"], 0, "0 rows"),
        (["show", "Riedel"], 1, "Riedel51"),
        (["sql", "DELETE FROM aed_point"], 1, "read-only"),
        (["sql", "SELECT '\udcff'"], 1, "not valid text"),
        (["export", "citations", "--out", "no/such.csv"], 1, "folder does not exist"),
        (["import", "absent.toml"], 1, "absent.toml"),
        (["--db", "mysql://host/name", "init"], 1, "postgresql://"),
        (["index", "colour"], 2, "author-title"),
        (["export", "citations", "--out", "a.ods"], 2, ".csv"),
    ],
)
def test_exit_status_and_message(run, db, arguments, status, message):
    outcome = run(*arguments)
    assert outcome.status == status
    assert message in outcome.err


def test_the_format_follows_the_name_of_the_file(run, db):
    run("sql", "SELECT 1 AS one", "--out", "one.json")
    assert json.loads(Path("one.json").read_text()) == [{"one": 1}]


def test_a_reader_that_stops_early_causes_no_traceback(db):
    command = [
        sys.executable,
        "-m",
        "aed",
        "sql",
        "SELECT * FROM points, citations",
        "--format=csv",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"point_id,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_query_imports_no_heavy_library(db):
    command = [sys.executable, "-X", "importtime", "-m", "aed", "sql", RIEDEL]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.split("|")[-1].strip() for line in lines}
    assert "sqlalchemy" in imported
    assert not imported & {"pandas", "numpy", "pint", "alembic", "jinja2", "rich"}
