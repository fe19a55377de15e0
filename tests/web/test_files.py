"""The page and its files, over HTTP."""

import re

import pytest


def test_every_file_that_the_page_needs_is_served(calculator):
    page = calculator.get("/")
    assert "default-src 'none'" in page.headers["content-security-policy"]
    wanted, types = set(re.findall(r'"/static/([^"]+)"', page.text)), {}
    while missing := wanted - types.keys():
        answer = calculator.get(f"/static/{(name := missing.pop())}").raise_for_status()
        types[name] = answer.headers["content-type"].split(";")[0]
        wanted |= set(re.findall(r'from "\./([^"]+)"', answer.text))
    assert (types["page.css"], types["plan.js"], types["icon.svg"]) == ("text/css", "text/javascript", "image/svg+xml")


@pytest.mark.parametrize("name", ["nothing.js", "..%2Fpage.py", "%2e%2e", "%00"])
def test_no_other_file_is_served(calculator, name):
    assert calculator.get(f"/static/{name}").json()["code"] == "not_found"
