"""Finds what a later OpenAPI description takes away from programs written against an earlier one."""

from tests.support.contract import resolved

UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")


class Comparison:
    """A request must accept all that it did; an answer must hold all that it did, in the same types."""

    def __init__(self, old, new):
        self.old, self.new = old, new
        self._open = set()

    def breaks(self):
        # Generated clients name their classes after these.
        for name in self.old["components"]["schemas"].keys() - self.new["components"]["schemas"].keys():
            yield f"schema {name} is gone"
        for path, by_method in self.old["paths"].items():
            for method, old in by_method.items():
                new = self.new["paths"].get(path, {}).get(method)
                found = ["is gone"] if new is None else self._operation(old, new)
                yield from (f"{method.upper()} {path}: {what}" for what in found)

    def _operation(self, old, new):
        if (old["operationId"], old["tags"]) != (new["operationId"], new["tags"]):
            yield "has another id or tag"
        yield from self._schema("parameters", _parameters(old), _parameters(new), sent=True)
        old_body, new_body = old.get("requestBody", {}), new.get("requestBody", {})
        if new_body.get("required") and not old_body.get("required"):
            yield "needs a body"
        yield from self._content("body", old_body, new_body, sent=True)
        for status, answer in old["responses"].items():
            if status not in new["responses"]:
                yield f"no longer answers {status}"
            else:
                later = resolved(new["responses"][status], self.new)
                yield from self._content(status, resolved(answer, self.old), later, sent=False)

    def _content(self, where, old, new, *, sent):
        for media_type, described in old.get("content", {}).items():
            if (later := new.get("content", {}).get(media_type)) is None:
                yield f"{where} is no longer {media_type}"
            else:
                yield from self._schema(where, described.get("schema", {}), later.get("schema", {}), sent=sent)

    def _schema(self, where, old, new, *, sent):
        """Each form that a value could take needs a counterpart: old to new when sent, new to old when received."""
        if sent and old.get("default") is not None and new.get("default") != old["default"]:
            yield f"{where} has another default"
        olds, news = _forms(old, self.old), _forms(new, self.new)
        for form in olds if sent else news:
            pairs = [(form, other) if sent else (other, form) for other in (news if sent else olds)]
            yield from min((self._form_once(where, *pair, sent) for pair in pairs), key=len)

    def _form_once(self, where, old, new, sent):
        key = id(old), id(new)
        if key in self._open:
            return []
        self._open.add(key)
        found = list(self._form(where, old, new, sent=sent))
        self._open.remove(key)
        return found

    def _form(self, where, old, new, *, sent):
        if (old.get("type"), old.get("format")) != (new.get("type"), new.get("format")):
            yield f"{where} has another type"
            return
        if _values(new) is not None and (not _values(old) <= _values(new) if _values(old) else sent):
            yield f"{where} lost a value"
        if sent:
            yield from _tightened(where, old, new)
        elif optional := set(old.get("required", [])) - set(new.get("required", [])):
            yield f"{where} may now lack {sorted(optional)}"
        for name, field in old.get("properties", {}).items():
            if name not in new.get("properties", {}):
                yield f"{where}.{name} is gone"
            else:
                yield from self._schema(f"{where}.{name}", field, new["properties"][name], sent=sent)
        for part in ("items", "additionalProperties"):
            if isinstance(old.get(part), dict) and isinstance(new.get(part), dict):
                yield from self._schema(f"{where}[]", old[part], new[part], sent=sent)


def _tightened(where, old, new):
    if required := set(new.get("required", [])) - set(old.get("required", [])):
        yield f"{where} now needs {sorted(required)}"
    if "pattern" in new and new["pattern"] != old.get("pattern"):
        yield f"{where} has another pattern"
    for limits, sign in ((UPPER_LIMITS, 1), (LOWER_LIMITS, -1)):
        for limit in new.keys() & limits:
            if limit not in old or sign * new[limit] < sign * old[limit]:
                yield f"{where} has a tighter {limit}"


def _parameters(operation):
    given = {f"{one['in']}:{one['name']}": one for one in operation.get("parameters", [])}
    return {
        "properties": {name: one["schema"] for name, one in given.items()},
        "required": [name for name, one in given.items() if one.get("required")],
    }


def _forms(schema, document):
    schema = resolved(schema, document)
    choices = schema.get("anyOf") or schema.get("oneOf")
    return [form for choice in choices for form in _forms(choice, document)] if choices else [schema]


def _values(schema):
    return {schema["const"]} if "const" in schema else set(schema["enum"]) if "enum" in schema else None
