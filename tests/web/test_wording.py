"""The service's messages in plain words, and figures as the report writes them."""

import ast
import re
from functools import cache
from pathlib import Path

import pytest

import windram
from windram.web import wording
from windram.web.templating import amount, duration, money, percent

SOURCE = Path(windram.__file__).parent


@cache
def texts_of_the_service():
    """Every string in the source outside the page's own, with adjacent literals joined."""
    trees = [ast.parse(path.read_text()) for path in SOURCE.rglob("*.py") if path.parent.name != "web"]
    nodes = (node for tree in trees for node in ast.walk(tree))
    return {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}


@pytest.mark.long
def test_every_rewording_is_of_a_message_that_exists():
    all_text = "\n".join(texts_of_the_service())
    assert [phrase for phrase in wording.REWORDINGS if phrase not in all_text] == []


def test_every_link_to_a_remedy_is_for_a_code_that_exists():
    script = (SOURCE / "web" / "static" / "ui" / "remedies.js").read_text()
    codes = [
        code for listed in re.findall(r"codes: \[(.*?)\]", script, re.DOTALL) for code in re.findall(r"\w+", listed)
    ]
    assert len(codes) > 30
    assert [code for code in codes if code not in texts_of_the_service()] == []


@pytest.mark.parametrize(
    ("message", "plain"),
    [
        ("2 of 3 failures have no `restored_at`.", "2 of 3 failures have no time of return to service."),
        ("Set `farm.capacity_factor`, or the `failure_cost`.", "Set the capacity factor, or the failure cost."),
        ("It fits by 2.5. Take it from /weibull/fit, and see. Then plan.", "It fits by 2.5. Then plan."),
        ("It is open. Send it again; `GET /fleets/a.b/imports` lists the choices.", "It is open."),
        ("'Pitch/rates/x' failed on 'T.1'.", "'Pitch/rates/x' failed on 'T.1'."),
    ],
)
def test_fields_become_words_and_advice_to_call_a_route_is_dropped(message, plain):
    assert wording.plainly(message) == plain


def test_figures_are_rounded_but_never_to_a_certainty():
    assert [money(value) for value in (1_234_567, 999.6, 12.345, 0.5, -0.0, -40_160, None)] == (
        ["1,230,000", "1,000", "12.3", "0.5", "0", "-40,200", "–"]
    )
    assert [percent(share) for share in (0, 0.001, 0.5, 0.999, 1)] == ["0%", "<1%", "50%", ">99%", "100%"]
    assert [amount(99.94), amount(1234.5678), duration(1), duration(730)] == ["99.9", "1,235", "1 day", "2.0 years"]
