import json
import re

import pytest

from tests.contract.write import generated_files
from tests.support.contract import DOCUMENT, OPERATIONS, PROJECT

SCHEMAS = DOCUMENT["components"]["schemas"]


def test_openapi_json_and_the_examples_are_current():
    files = generated_files()
    stale = [path.name for path, text in files.items() if not path.exists() or path.read_text("utf-8") != text]
    left_over = set((PROJECT / "examples").glob("*.json")) - files.keys()
    assert (stale, left_over) == ([], set()), "run `make contract`"


def test_operations_have_short_distinct_ids_and_a_description():
    ids = [str(operation) for operation in OPERATIONS]
    assert len(set(ids)) == len(ids)
    assert [name for name in ids if not re.fullmatch(r"[a-z_]{4,32}", name)] == []
    assert [str(operation) for operation in OPERATIONS if not operation.described.get("description")] == []


def test_every_field_and_parameter_is_described():
    fields = [(name, *field) for name, schema in SCHEMAS.items() for field in schema.get("properties", {}).items()]
    fields += [(str(one), given["name"], given) for one in OPERATIONS for given in one.described.get("parameters", [])]
    assert [f"{owner}.{name}" for owner, name, field in fields if not field.get("description")] == []


def test_schema_names_make_good_class_names():
    assert [name for name in SCHEMAS if not re.fullmatch(r"[A-Z][A-Za-z0-9]+", name)] == []


def test_from_fleet_is_only_where_a_keys_fleets_are_checked():
    """That is the field `from_fleet` at the top of a request."""
    requests = {operation.body.get("title") for operation in OPERATIONS}
    holders = {
        (name in requests, field)
        for name, schema in SCHEMAS.items()
        for field, described in schema.get("properties", {}).items()
        if field == "from_fleet" or re.search(r'FromFleet"', json.dumps(described))
    }
    assert holders == {(True, "from_fleet")}


def test_the_pages_own_routes_stay_out():
    assert [path for path in DOCUMENT["paths"] if path == "/" or path.startswith(("/session", "/static"))] == []


def test_the_docs_load_nothing_from_elsewhere(calculator):
    page = calculator.get("/docs").text
    assets = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(assets) >= 3
    assert "://" not in page
    assert {calculator.get(asset).status_code for asset in assets} == {200}


@pytest.mark.parametrize("operation", [operation for operation in OPERATIONS if operation.body], ids=str)
def test_every_body_has_an_example(operation):
    assert operation.example
