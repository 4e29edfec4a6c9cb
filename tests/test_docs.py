"""The examples in the README and docs are run, and generated pages must be current."""

import re
import runpy
import shlex
import warnings
from pathlib import Path

import pytest
import typer.main

import aed
from aed.cli.app import app

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = {page.name: page.read_text(encoding="utf-8") for page in PAGES}


def blocks(text, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text)


def test_generated_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "scripts/generate_docs.py"))["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "Run scripts/generate_docs.py"


def test_sql_examples_give_the_results_shown(run, location):
    examples = list(zip(*(blocks(TEXT["sql.md"], kind) for kind in ("sql", "text")), strict=True))
    assert examples
    for query, result in examples:
        assert run("--db", location, "sql", query).out == result


@pytest.mark.parametrize(
    "page", [name for name in TEXT if re.search("```(console|python)", TEXT[name])]
)
def test_examples_run_as_shown(run, request, page):
    """In a page's order. A block that opens with a file's name is that file; ... skips lines."""
    if page.startswith("guide"):
        # A guide starts in an empty folder.
        warnings.filterwarnings("ignore", "No database at")
    else:
        request.getfixturevalue("db")
    for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", TEXT[page]):
        if named := re.match(r"# ([\w-]+\.\w+)\n", block):
            Path(named[1]).write_text(block[named.end() :], encoding="utf-8")
        elif language == "python":
            exec(block, {})
        elif language == "console":
            for step in re.split(r"(?m)^\$ ", block.replace("\\\n", ""))[1:]:
                command, _, shown = step.partition("\n")
                _, out, err = run(*shlex.split(command)[1:])
                pattern = ".*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n", shown)))
                assert re.fullmatch(pattern, re.sub("[\r\ufeff]", "", out + err), re.S), out + err


def test_every_command_option_and_method_is_documented():
    everything = "".join(TEXT.values())

    def check(name, command):
        assert name in TEXT["commands.md"]
        for option in (o for p in command.params for o in p.opts if o.startswith("--")):
            assert option in everything, (name, option)
        for inner, subcommand in getattr(command, "commands", {}).items():
            check(f"{name} {inner}", subcommand)

    check("aed", typer.main.get_command(app))
    for name in (*aed.__all__, *(n for n in dir(aed.Database) if not n.startswith("_"))):
        assert re.search(rf"`(aed\.|db\.)?{name}\b", TEXT["python.md"]), name


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:|#)([^)#]+)", TEXT[page.name]):
            assert (page.parent / link).exists(), (page.name, link)
