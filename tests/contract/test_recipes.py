"""The code of docs/recipes.md and the README's request run as they stand."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.contract import PROJECT

INTERPRETERS = {"sh": ["bash", "-ec"], "python": [sys.executable, "-c"]}


def curl_sends_json():
    return shutil.which("curl") and "--json" in subprocess.check_output(["curl", "--help", "all"], text=True)


pytestmark = pytest.mark.skipif(not (os.environ.get("CI") or curl_sends_json()), reason="needs curl 7.82 or later")


def printed_by(page, demo):
    """What each block that calls the service prints."""
    blocks = re.findall(r"```(sh|python)\n(.*?)```", (PROJECT / page).read_text("utf-8"), re.DOTALL)
    return [
        subprocess.check_output(
            [*INTERPRETERS[language], code.replace("http://127.0.0.1:8000", str(demo.base_url))],
            cwd=PROJECT,
            env=os.environ | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"},
            text=True,
        )
        for language, code in blocks
        if re.match(r"curl|import", code)
    ]


def test_the_recipes(demo):
    computed, _fleet, pushed, planned, tables, scripted = printed_by("docs/recipes.md", demo)
    assert '"availability":' in computed
    assert '"status":"succeeded"' in computed
    assert json.loads(pushed)["rows_added"] == 2
    work_list = list(csv.DictReader(planned[planned.index("id,turbine,") :].splitlines()))
    assert "T03" in {item["turbine"] for item in work_list}
    assert all(text in tables for text in ("2025-12,", "gearbox,", "<svg"))
    assert scripted.startswith("opportunistic")


def test_the_readmes_request_gets_the_answer_that_it_shows(demo):
    (printed,) = printed_by("README.md", demo)
    shown = re.search(r'"life": ({.*?})', (PROJECT / "README.md").read_text("utf-8"))[1]
    life = json.loads(printed)["life"]
    assert json.loads(shown) == life | {"shape": round(life["shape"], 3), "scale": round(life["scale"], 2)}
