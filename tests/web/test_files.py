"""The page and its files, over HTTP."""

import posixpath
import re

import pytest


def test_every_file_that_the_page_needs_is_served(calculator):
    page = calculator.get("/")
    assert "default-src 'none'" in page.headers["content-security-policy"]
    listed = set(re.findall(r'"static/([^"]+)"', page.text))
    wanted, types = {name for name in listed if not name.endswith(".js")} | {"main.js"}, {}
    while missing := wanted - types.keys():
        answer = calculator.get(f"/static/{(name := missing.pop())}").raise_for_status()
        types[name] = answer.headers["content-type"].split(";")[0]
        imports = re.findall(r'from "(\.[^"]+)"', answer.text)
        wanted |= {posixpath.normpath(posixpath.join(posixpath.dirname(name), path)) for path in imports}
    some = (types["styles/base.css"], types["views/plan.js"], types["icon.svg"])
    assert some == ("text/css", "text/javascript", "image/svg+xml")
    assert wanted == listed, "a script that nothing imports"


@pytest.mark.parametrize("name", ["nothing.js", "..%2Fpage.py", "%2e%2e", "%00", "views", "views%2F..%2Fmain.js"])
def test_no_other_file_is_served(calculator, name):
    assert calculator.get(f"/static/{name}").json()["code"] == "not_found"
