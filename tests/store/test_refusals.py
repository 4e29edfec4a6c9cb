import pytest

import aed


@pytest.mark.parametrize("command", [["init"], ["build"], ["sql", "SELECT 1"], ["show", "LBL78"]])
@pytest.mark.parametrize(
    ("statements", "cause"),
    [
        ([], "is not a database"),
        (["CREATE TABLE citations (id)"], "another program's"),
        (["PRAGMA journal_mode = WAL", "CREATE TABLE alembic_version (v)"], "another program's"),
    ],
)
def test_a_foreign_file_is_refused_by_name_and_untouched(
    run, tmp_path, tamper, contents, command, statements, cause
):
    if statements:
        tamper("theirs.db", *statements)
    else:
        (tmp_path / "theirs.db").write_text("t,m\n20,1\n")
    before = contents(tmp_path)
    status, _, err = run("--db", "theirs.db", *command)
    assert (status, contents(tmp_path)) == (1, before)
    assert "theirs.db" in err
    assert cause in err


def test_a_file_from_a_newer_aed_is_refused_and_untouched(run, tmp_path, tamper, contents):
    run("init")
    tamper("aed.sqlite", "UPDATE alembic_version SET version_num = '9999'")
    before = contents(tmp_path)
    status, _, err = run("init")
    assert (status, contents(tmp_path)) == (1, before)
    assert "aed.sqlite was made by a newer aed" in err


@pytest.mark.parametrize(
    ("seeded_", "statement", "cause"),
    [
        (True, "UPDATE alembic_version SET version_num = '9999'", "newer aed"),
        (False, "CREATE TABLE orders (id int)", "another program's"),
    ],
)
def test_a_server_database_that_is_not_ours_is_refused(server, tamper, seeded_, statement, cause):
    url = server.database(seeded=seeded_)
    tamper(url, statement)
    with pytest.raises(aed.StorageError, match=cause):
        aed.connect(url)


def test_a_damaged_file_gets_a_message(run, seeded_file, tmp_path):
    (tmp_path / "aed.sqlite").write_bytes(seeded_file.read_bytes()[:5000])
    status, _, err = run("show", "Riedel51")
    assert status == 1
    assert "aed.sqlite: database disk image is malformed" in err
