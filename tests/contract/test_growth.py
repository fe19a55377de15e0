"""`openapi.json` may only grow against each kept release."""

import copy

import pytest

from tests.contract.growth import Comparison
from tests.contract.kept import RELEASES, read_json
from tests.support.contract import DOCUMENT


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_nothing_that_a_release_offered_is_taken_away(release):
    assert list(Comparison(read_json(release, "openapi"), DOCUMENT).breaks()) == []


def breaks_after(change):
    changed = copy.deepcopy(DOCUMENT)
    change(changed["paths"], changed["components"]["schemas"])
    return "\n".join(Comparison(DOCUMENT, changed).breaks())


def limit_of(paths):
    return next(one for one in paths["/jobs"]["get"]["parameters"] if one["name"] == "limit")


@pytest.mark.parametrize(
    ("change", "reported"),
    [
        (lambda paths, _: paths.pop("/jobs"), "GET /jobs: is gone"),
        (lambda paths, _: paths["/jobs"]["get"].update(operationId="other"), "another id"),
        (lambda paths, _: limit_of(paths)["schema"].update(maximum=10), "tighter maximum"),
        (lambda paths, _: limit_of(paths)["schema"].update(default=7), "another default"),
        (lambda paths, _: limit_of(paths).update(required=True), "now needs"),
        (lambda _, schemas: schemas["JobSummary"]["properties"].pop("progress"), "progress is gone"),
        (lambda _, schemas: schemas["JobSummary"]["required"].remove("kind"), "may now lack"),
        (lambda _, schemas: schemas["JobSummary"]["properties"]["status"]["enum"].pop(), "lost a value"),
        (
            lambda _, schemas: schemas["Health"]["properties"].update(
                version={"anyOf": [{"type": "string"}, {"type": "null"}]}
            ),
            "another type",
        ),
        (lambda _, schemas: schemas["Weibull"]["properties"].pop("shape"), "shape is gone"),
        (lambda _, schemas: schemas["FromFleet"]["required"].append("start"), "now needs"),
    ],
)
def test_the_guard_sees_a_break(change, reported):
    assert reported in breaks_after(change)


def test_the_guard_lets_the_description_grow():
    def grow(paths, schemas):
        paths["/new"] = paths["/health"]
        limit_of(paths)["schema"]["maximum"] *= 2
        schemas["FromFleet"]["properties"]["new"] = schemas["Health"]["properties"]["new"] = {"type": "string"}
        schemas["Health"]["required"].append("new")

    assert breaks_after(grow) == ""
