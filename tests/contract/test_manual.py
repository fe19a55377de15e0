"""Every example in the manual runs as it stands, and every link leads somewhere."""

import csv
import json
import re
import shutil
import subprocess

import pytest

from tests.support.contract import PROJECT
from tests.support.databases import empty_database
from tests.support.manual import PAGES, examples_of, run_examples
from tests.support.service import Service

# The tutorial runs from the wheel, and the recipes have a test of their own.
WITH_EXAMPLES = [page for page in PAGES if examples_of(page) and page.stem not in ("tutorial", "recipes")]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Runs a page against a demo service of its own, in a folder that has `examples`."""
    sends_json = shutil.which("curl") and "--json" in subprocess.check_output(["curl", "--help", "all"], text=True)
    if not sends_json:
        pytest.skip("needs curl 7.82 or later")
    folder = tmp_path_factory.mktemp("manual")
    shutil.copytree(PROJECT / "examples", folder / "examples")
    with empty_database("sqlite", folder) as url, Service(url, folder, "--demo") as service:
        yield lambda page: run_examples(page, folder, service)


@pytest.mark.long
def test_the_recipes(run):
    computed, _fleet, pushed, planned, tables, scripted = run(PROJECT / "docs" / "recipes.md")
    assert '"availability":' in computed
    assert '"status":"succeeded"' in computed
    assert json.loads(pushed)["rows_added"] == 2
    work_list = list(csv.DictReader(planned[planned.index("id,turbine,") :].splitlines()))
    assert "T03" in {item["turbine"] for item in work_list}
    assert all(text in tables for text in ("2025-12,", "gearbox,", "<svg"))
    assert scripted.startswith("opportunistic")


@pytest.mark.long
@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_a_pages_examples_run_and_print_what_it_shows(run, page):
    assert len(run(page)) == len(examples_of(page))


@pytest.mark.parametrize("page", [*PAGES, PROJECT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings], path
