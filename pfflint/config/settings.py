"""Read the values of options, from a configuration, from flags or from the library's keywords."""

from collections.abc import Mapping
from typing import Any

from pfflint.config.validation import validate
from pfflint.errors import PfflintError
from pfflint.syntax.settings import OPTIONS, Settings, key_of


def with_options(settings: Settings, table: Mapping[str, Any]) -> Settings:
    """Set each option that a valid table has a key for. A set grows, and any other value is replaced."""
    changes: dict[str, Any] = {}
    for name, option in OPTIONS.items():
        key = key_of(name)
        if key not in table:
            continue
        try:
            value = option.convert(table[key])
        except PfflintError as error:
            raise PfflintError(f"{key}: {error}") from error
        if isinstance(value, frozenset):
            value = getattr(settings, name) | value
        changes[name] = value
    return settings._replace(**changes)


def as_valid_table(values: Mapping[str, object]) -> dict[str, object]:
    """Turn the values of flags or keywords into a configuration's table, and check it as one.

    None stands for an option that was not given. Raises PfflintError.
    """
    table: dict[str, object] = {}
    for name, value in values.items():
        if value is None:
            continue
        table[key_of(name)] = list(value) if isinstance(value, tuple | set | frozenset) else value
        # jsonschema is slow to import, and a word that the schema lists needs no more than this.
        choices: Any = OPTIONS[name].schema.get("enum", ())
        if value not in choices:
            validate(table, "config")
    return table
