import re
import signal
import subprocess
import sys

import httpx
import pytest

from aed.web import guard

RECORD = {"title": "A trial", "year": "2001"}


def token_of(client):
    return client.page("edit/record").xpath("//input[@name='token']/@value")[0]


def test_a_site_without_edit_changes_nothing(site):
    assert site.post("edit/record", data=RECORD).status_code == 405
    assert "Sign in" not in site.page("").words


@pytest.mark.parametrize("host", ["other.example", "localhost.other.example", "a@localhost", ""])
def test_a_foreign_host_is_refused(site, host):
    assert site.get("", headers={"Host": host}).status_code == 400


def test_editing_needs_the_secret_the_token_and_the_sites_own_origin(serve, db):
    client = serve(db, edit=True)
    assert client.get("edit/history").status_code == 403
    assert client.post("edit/record", data=RECORD).status_code == 403
    wrong = client.submit(client.page("edit/sign-in"), 403, editor="Librarian", secret="ä guess")
    assert "not the secret" in wrong.words
    client.sign_in()
    assert client.post("edit/record", data=RECORD).status_code == 403
    whole = RECORD | {"token": token_of(client)}
    for foreign in ({"Origin": "http://localhost:1"}, {"Sec-Fetch-Site": "cross-site"}):
        assert client.post("edit/record", data=whole, headers=foreign).status_code == 403
    assert len(db.history()) == 1
    assert client.post("edit/record", data=whole).status_code == 200
    assert db.history()[0]["made_by"] == "Librarian"
    cookies = dict(client.cookies)
    client.post("edit/sign-out")
    client.cookies.update(cookies)
    assert client.post("edit/record", data=whole).status_code == 403


def test_a_form_outlives_its_session(editor, db):
    form = editor.page("edit/record")
    editor.cookies.clear()
    again = editor.submit(form, 403, **RECORD)
    editor.submit(again, editor="Second", secret=editor.secret)
    assert (db.citation("Anon01").title, db.history()[0]["made_by"]) == ("A trial", "Second")


@pytest.mark.parametrize("elsewhere", ["/other.example", "\\other.example", "http://other.example"])
def test_signing_in_leads_to_no_other_host(editor, elsewhere):
    fields = {"editor": "A", "secret": editor.secret, "next": elsewhere}
    answer = editor.post("edit/sign-in", data=fields, follow_redirects=False)
    assert re.match(r"/(?![/\\])", answer.headers["location"])


def test_an_upload_past_the_limit_is_refused(editor, monkeypatch):
    monkeypatch.setattr(guard, "MAX_UPLOAD_MIB", 0)
    answer = editor.post("edit/citations", files={"file": ("a.ris", b"x" * 70_000)})
    assert answer.status_code == 413
    assert editor.post("edit/record", content=iter([b"a=b"])).status_code == 411


def test_an_upload_cannot_name_the_servers_files(editor, write):
    private = write("private.csv", "t [degC],molality,density [kg/m3]\n25,1,1036\n")
    records = f"[[table]]\nfile = '{private}'\nsource = 'Rowe70'\nsystem = 'NaCl'\n"
    for form in ("edit/citations", "edit/table"):
        page = editor.submit(editor.page(form), 400, {"file": ("../../a.toml", records)})
        assert page.xpath("//div[@role='alert']/p")[0].text.startswith("a.toml is not")


def test_behind_a_proxy_links_and_origins_are_the_public_ones(serve, db):
    client = serve(db, edit=True, public_url="https://data.example/aed")
    public = {"Host": "data.example", "Origin": "https://data.example"}
    for path in ("/aed/records/Riedel51", "/records/Riedel51"):
        page = client.parsed(client.get(client.base_url.join(path), headers=public), 200)
        assert all(link.startswith(("/aed/", "#", "data:")) for link in page.xpath("//@href"))
    fields = {"editor": "A", "secret": client.secret}
    answer = client.post("edit/sign-in", data=fields, headers=public, follow_redirects=False)
    assert answer.headers["location"] == "/aed/"
    assert {"HttpOnly", "Secure", "Path=/aed/"} <= set(answer.headers["set-cookie"].split("; "))


def test_the_command_prints_its_address_and_secret_and_ends_quietly(db, run):
    command = [sys.executable, "-m", "aed", "serve", "--edit", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            url, secret = (server.stderr.readline().split()[-1] for _ in range(2))
            assert url.startswith("http://127.0.0.1:")
            fields = {"editor": "A", "secret": secret}
            assert httpx.post(f"{url}edit/sign-in", data=fields, trust_env=False).status_code == 303
            busy = run("serve", "--port", httpx.URL(url).port)
            assert (busy.status, "is in use" in busy.err) == (1, True)
        finally:
            server.send_signal(signal.SIGINT)
        assert (server.stderr.read(), server.wait()) == ("Ctrl-C stops it.\n", 0)
