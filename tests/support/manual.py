"""Runs a page's examples in order, and holds each to the output that the page shows for it."""

import doctest
import re
import subprocess
import sys

from tests.support.contract import PROJECT

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]

_BLOCK = re.compile(r"```(sh|python)\n(.*?)```(?:\s*```text\n(.*?)```)?", re.DOTALL)
# These install or serve, which the tests of the wheel and of the commands do.
_SET_UP = re.compile(r"(?m)^(?:\S+=\S+ )*(?:make |pip |docker |export |windram (?:serve|worker|migrate|keys) )")
# Whatever host an example names, curl reaches only the test's own service.
_SHELL = """\
set -eo pipefail
curl() {{ command curl --fail --noproxy '*' --connect-to '::127.0.0.1:{port}' "$@"; }}
windram() {{ '{python}' -m windram "$@"; }}
python() {{ '{python}' "$@"; }}
"""
_NEXT = "--- next example ---"


def examples_of(page):
    """The language, the code and the output shown, for each."""
    return [block for block in _BLOCK.findall(page.read_text("utf-8")) if not _SET_UP.search(block[1])]


def run_examples(page, folder, service):
    """What each prints. A page's blocks in one language share a process, so that one can build on another."""
    examples, printed = examples_of(page), {}
    for language, command, start, between in (
        ("sh", ["bash", "-c"], _SHELL.format(port=service.port, python=sys.executable), f"\necho; echo '{_NEXT}'\n"),
        ("python", [sys.executable, "-c"], "", f"\nprint('{_NEXT}')\n"),
    ):
        if places := [place for place, example in enumerate(examples) if example[0] == language]:
            code = start + between.join(examples[place][1] for place in places)
            code = re.sub(r"(?:http://)?(?:localhost|127\.0\.0\.1):8000", service.url, code)
            done = subprocess.run(
                [*command, code],
                cwd=folder,
                env=service.environment | {"NO_PROXY": "127.0.0.1"},
                capture_output=True,
                text=True,
            )
            assert done.returncode == 0, done.stdout[-1500:] + done.stderr[-1500:]
            printed |= zip(places, done.stdout.split(_NEXT + "\n"), strict=True)
    for place, (_, code, shown) in enumerate(examples):
        assert '"status":"failed"' not in printed[place], code + printed[place]
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert not shown or doctest.OutputChecker().check_output(shown, printed[place], flags), code + printed[place]
    return [printed[place] for place in range(len(examples))]
