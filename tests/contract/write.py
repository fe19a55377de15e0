"""`make contract` rewrites openapi.json and the requests in examples/ from the code."""

import json
import re

from tests.support.contract import DOCUMENT, OPERATIONS, PROJECT


def generated_files():
    files = {PROJECT / "openapi.json": json.dumps(DOCUMENT, indent=1, ensure_ascii=False) + "\n"}
    for operation in OPERATIONS:
        # A chart takes the request of its computation.
        if operation.body and "Charts" not in operation.described["tags"]:
            files[PROJECT / "examples" / f"{str(operation).replace('_', '-')}.json"] = (
                _compact(operation.example) + "\n"
            )
    return files


def _compact(example):
    """Indented, but with each innermost list or object on one line."""
    text = json.dumps(example, indent=2, ensure_ascii=False)
    return re.sub(
        r"(?<= )([\[{])\n *([^\[\]{}]*?)\n *([\]}])", lambda found: re.sub(r"\n *", " ", "".join(found.groups())), text
    )


if __name__ == "__main__":
    for stale in (PROJECT / "examples").glob("*.json"):
        stale.unlink()
    for path, text in generated_files().items():
        path.write_text(text, encoding="utf-8")
