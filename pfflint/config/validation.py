"""Compare what a user wrote with a schema, and describe the first mistake."""

import json
from collections.abc import Iterable
from functools import cache
from typing import Any

from pfflint.errors import PfflintError
from pfflint.schemas import schema_text
from pfflint.syntax.settings import OPTIONS, key_of
from pfflint.wording import listed, quote, sentences, short, suggestion

_FLAGS_ONLY = ("fix", "format", "jobs", "max-per-rule", "output", "plugin", "strict", "unsafe-fixes")
_TYPES = {
    "array": "a list in [ ]",
    "boolean": "true or false",
    "integer": "a whole number",
    "number": "a number",
    "object": "a table",
    "string": "text in quotes",
}


def validate(content: object, schema: str) -> None:
    """Raises PfflintError."""
    if error := next(_validator(schema).iter_errors(content), None):
        key = key_name(error.absolute_path)
        mistake = (schema == "config" and _mix_up(error)) or _mistake(error)
        raise PfflintError(f"{key}: {mistake}" if key else mistake)


def key_name(path: Iterable[str | int]) -> str:
    """`arrangement[2].expect`, with lists counted from 1."""
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{short(step)}" for step in path)
    return "".join(steps).removeprefix(".")


def whole_schema(name: str) -> str:
    """Return the text of a schema. That of the configuration is its file, and the options of `Settings`."""
    if name != "config":
        return schema_text(name)
    schema = json.loads(schema_text(name))
    for field, option in OPTIONS.items():
        schema["properties"][key_of(field)] = {"description": option.description, **option.schema}
    return json.dumps(schema, indent=2) + "\n"


@cache
def _validator(schema: str) -> Any:
    from jsonschema import Draft202012Validator

    return Draft202012Validator(json.loads(whole_schema(schema)))


def _mix_up(error: Any) -> str | None:
    """The mistakes in a configuration that have a likelier cause than a typing error."""
    path = list(error.absolute_path)
    if error.validator == "additionalProperties":
        path.append(_unknown_key(error))
    if len(path) > 1 and path[-1] in _validator("config").schema["properties"]:
        return f"move the key {quote(path[-1])} above the first [table], or it belongs to that table"
    if len(path) == 1 and path[0] in _FLAGS_ONLY:
        return f"{quote(path[0])} is no key; pass the flag --{path[0]}"
    if path == ["genomes"] and isinstance(error.instance, str):
        return 'write genomes = { NAME = "PATH" }, or name a sample sheet with the key sample-sheet'
    if path == ["arrangement"] and isinstance(error.instance, dict):
        return "write [[arrangement]], with double brackets"
    return None


def _unknown_key(error: Any) -> str:
    return str(next(key for key in error.instance if key not in error.schema["properties"]))


def _mistake(error: Any) -> str:
    demand, found = error.validator_value, short(json.dumps(error.instance, default=str, ensure_ascii=False))
    match error.validator:
        case "additionalProperties":
            known, key = list(error.schema["properties"]), _unknown_key(error)
            advice = suggestion(key, known) or f"Use {listed(known, 'or')}."
            return f"unknown key {quote(key)}. {advice}"
        case "enum":
            nearest = suggestion(str(error.instance), demand)
            return sentences(f"{found} is not {listed(demand, 'or')}.", nearest)
        case "type":
            kinds = [demand] if isinstance(demand, str) else demand
            return f"expected {listed((_TYPES[kind] for kind in kinds), 'or')}, found {found}"
        case "required":
            return f"the key {quote(next(key for key in demand if key not in error.instance))} is missing"
        case "minLength" | "minItems":
            return "it may not be empty"
    return short(error.message)
