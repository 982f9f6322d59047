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
_TYPE_IN_WORDS = {
    "array": "a list in [ ]",
    "boolean": "true or false",
    "integer": "a whole number",
    "number": "a number",
    "object": "a table",
    "string": "text in quotes",
}


def validate(content: object, schema: str) -> None:
    """Raise PfflintError for the first place where the content does not fit the schema of this name."""
    error = next(_load_validator(schema).iter_errors(content), None)
    if not error:
        return
    mix_up = _describe_mix_up(error) if schema == "config" else None
    mistake = mix_up or _describe_mistake(error)
    key = format_key(error.absolute_path)
    raise PfflintError(f"{key}: {mistake}" if key else mistake)


def format_key(path: Iterable[str | int]) -> str:
    """Write the path to a value as in `arrangement[2].expect`, with lists counted from 1."""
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
def _load_validator(schema: str) -> Any:
    from jsonschema import Draft202012Validator

    return Draft202012Validator(json.loads(whole_schema(schema)))


def _describe_mix_up(error: Any) -> str | None:
    """Describe a mistake in a configuration that has a likelier cause than a typing error, if it is one."""
    path = list(error.absolute_path)
    if error.validator == "additionalProperties":
        path.append(_find_unknown_key(error))
    top_level_keys = _load_validator("config").schema["properties"]
    if len(path) > 1 and path[-1] in top_level_keys:
        return (
            f"move the key {quote(path[-1])} above the first [table], "
            "since TOML counts a key as part of the table above it"
        )
    if len(path) == 1 and path[0] in _FLAGS_ONLY:
        return f"{quote(path[0])} cannot be set in a configuration; pass the flag --{path[0]}"
    if path == ["genomes"] and isinstance(error.instance, str):
        return 'write genomes = { NAME = "PATH" }, or name a sample sheet with the key sample-sheet'
    if path == ["arrangement"] and isinstance(error.instance, dict):
        return "write [[arrangement]], with double brackets"
    return None


def _find_unknown_key(error: Any) -> str:
    return str(next(key for key in error.instance if key not in error.schema["properties"]))


def _describe_mistake(error: Any) -> str:
    """Put one of jsonschema's errors into plain words."""
    demand = error.validator_value
    written = short(json.dumps(error.instance, default=str, ensure_ascii=False))
    match error.validator:
        case "additionalProperties":
            key = _find_unknown_key(error)
            known_keys = list(error.schema["properties"])
            advice = suggestion(key, known_keys) or f"Use {listed(known_keys, 'or')}."
            return f"unknown key {quote(key)}. {advice}"
        case "enum":
            nearest = suggestion(str(error.instance), demand)
            return sentences(f"{written} is not {listed(demand, 'or')}.", nearest)
        case "type":
            type_names = [demand] if isinstance(demand, str) else demand
            expected = listed((_TYPE_IN_WORDS[name] for name in type_names), "or")
            return f"expected {expected}, found {written}"
        case "required":
            missing_key = next(key for key in demand if key not in error.instance)
            return f"the key {quote(missing_key)} is missing"
        case "minLength" | "minItems":
            return "the value may not be empty"
    return short(error.message)
