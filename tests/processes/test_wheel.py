"""The wheel works from any folder, with its migrations and its page inside."""

import os
import shutil
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

from tests.support.manual import run_examples
from tests.support.service import Service

PROJECT = Path(__file__).parents[2]


@pytest.mark.long
def test_an_unpacked_wheel_migrates_serves_and_runs_the_tutorial(tmp_path):
    wheel = next(WheelBuilder(str(PROJECT)).build(directory=str(tmp_path), versions=["standard"]))
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "installed")
        assert any(name.startswith("windram/migrations/versions/0001") for name in archive.namelist())
    service = Service(f"sqlite:///{tmp_path / 'windram.db'}", tmp_path, workers=0)
    service.environment["PYTHONPATH"] = os.fspath(tmp_path / "installed")
    with service:
        assert "<html" in service.client.get("/").text
        assert service.client.put("/fleets/north", json={}).is_success
        assert service.client.post("/weibull/fit", json={"failures": [3, 5, 8]}).status_code == 200
        shutil.copytree(PROJECT / "examples" / "farm", tmp_path / "examples" / "farm")
        run_examples(PROJECT / "docs" / "tutorial.md", tmp_path, service)
    assert "WTG" in (tmp_path / "work-list.csv").read_text("utf-8")
    assert list((tmp_path / "installed").rglob("*.nbi")), "the service ran other code than the wheel's"
