"""Hold what a user wrote against a schema, and word the first mistake."""

import json
from collections.abc import Iterable
from functools import cache
from typing import Any

from pfflint.errors import PfflintError
from pfflint.schemas import schema_text
from pfflint.wording import listed, quote, sentences, short, suggestion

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
    error = next(_validator(schema).iter_errors(content), None)
    if error:
        key = key_name(error.absolute_path)
        raise PfflintError(f"{key}: {_mistake(error)}" if key else _mistake(error))


def key_name(path: Iterable[str | int]) -> str:
    """`arrangement[2].expect`, with lists counted from 1."""
    return "".join(
        f"[{step + 1}]" if isinstance(step, int) else f".{short(step)}" for step in path
    ).removeprefix(".")


@cache
def _validator(schema: str) -> Any:
    from jsonschema import Draft202012Validator

    return Draft202012Validator(json.loads(schema_text(schema)))


def _mistake(error: Any) -> str:
    demand, found = error.validator_value, short(json.dumps(error.instance, default=str, ensure_ascii=False))
    match error.validator:
        case "additionalProperties":
            known = list(error.schema["properties"])
            key = next(key for key in error.instance if key not in known)
            return sentences(
                f"unknown key {quote(key)}.", suggestion(key, known) or f"Use {listed(known, 'or')}."
            )
        case "enum":
            return sentences(
                f"{found} is not {listed(demand, 'or')}.", suggestion(str(error.instance), demand)
            )
        case "type":
            kinds = [demand] if isinstance(demand, str) else demand
            return f"expected {listed((_TYPES[kind] for kind in kinds), 'or')}, found {found}"
        case "required":
            return f"the key {quote(next(key for key in demand if key not in error.instance))} is missing"
        case "minLength" | "minItems":
            return "it may not be empty"
    return short(error.message)
