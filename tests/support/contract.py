"""The service's OpenAPI description, and its operations one by one."""

import re
from dataclasses import dataclass
from pathlib import Path

from windram.api.app import create_app
from windram.settings import Settings

PROJECT = Path(__file__).parents[2]
DOCUMENT = create_app(Settings()).openapi()


def resolved(schema, document=DOCUMENT):
    while "$ref" in schema:
        _, _, section, name = schema["$ref"].split("/")
        schema = document["components"][section][name]
    return schema


@dataclass(frozen=True)
class Operation:
    method: str
    path: str
    described: dict

    def __str__(self):
        return self.described["operationId"]

    @property
    def body(self):
        """The schema of its JSON body; empty if it takes none."""
        content = self.described.get("requestBody", {}).get("content", {})
        return resolved(content.get("application/json", {}).get("schema", {}))

    @property
    def example(self):
        """A list's example is a list of its items' examples."""
        examples = self.body.get("examples") or [resolved(self.body.get("items", {})).get("examples")]
        return examples[0]

    def url(self, **values):
        return re.sub(r"{(\w+)}", lambda name: values.get(name[1], "1"), self.path)


OPERATIONS = [
    Operation(method.upper(), path, described)
    for path, by_method in DOCUMENT["paths"].items()
    for method, described in by_method.items()
]
