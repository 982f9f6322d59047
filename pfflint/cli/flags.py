"""How a flag is declared, and the flags that several commands share."""

import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, get_args

import click

from pfflint.cli.completion import complete_rules
from pfflint.source.paths import with_home
from pfflint.syntax.settings import FLAGGED_OPTIONS, Option, key_of

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

Section = Literal["Genomes", "Fixes", "Reports", "Rules", "Failing", "Baselines", "Files", "Other"]
Decorator = Callable[[Any], Any]

_CLICK_TYPES = {"integer": click.INT, "number": click.FLOAT, "string": click.STRING}


class Flag(click.Option):
    """A flag, with all that other code needs to know about it.

    section: where `--help` lists it
    is_lasting: whether the command that a report suggests next keeps it
    is_cited: whether a report cites it as part of its command, as it does if the flag can change a result
    shapes_report: whether `--hook` prints the full report in place of the brief one if this flag is given
    excludes: the flags that it cannot be combined with
    """

    def __init__(
        self,
        *arguments: Any,
        section: Section = "Other",
        is_lasting: bool = False,
        is_cited: bool = True,
        shapes_report: bool = False,
        excludes: tuple[str, ...] = (),
        **keywords: Any,
    ) -> None:
        super().__init__(*arguments, **keywords)
        self.section = section
        self.is_lasting = is_lasting
        self.is_cited = is_cited
        self.shapes_report = shapes_report
        self.excludes = excludes

    def as_words(self, value: object) -> list[str]:
        """Write this flag as it would be typed to get the value."""
        if value is None:
            return []
        if isinstance(value, bool):
            return self.opts[-1:] if value else self.secondary_opts
        values = value if isinstance(value, tuple) else (value,)
        return [word for single in values for word in (self.opts[-1], str(single))]


class SectionedCommand(click.Command):
    """A command whose help lists the flags in sections."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [parameter for parameter in self.get_params(ctx) if isinstance(parameter, click.Option)]
        for section in get_args(Section):
            in_section = [option for option in options if getattr(option, "section", "Other") == section]
            records = [option.get_help_record(ctx) for option in in_section]
            with formatter.section(section):
                formatter.write_dl([record for record in records if record])


def list_flags_with_values() -> list[tuple[Flag, Any]]:
    """Return each flag of the running command with its value, in the order of their declarations."""
    context = click.get_current_context()
    flags = [parameter for parameter in context.command.params if isinstance(parameter, Flag)]
    return [(declared, context.params[declared.name or ""]) for declared in flags]


class _EndsWithPath(click.types.StringParamType):
    """A value for which a shell offers the names of files."""

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list["CompletionItem"]:
        return click.Path().shell_complete(ctx, param, incomplete)


class _Path(_EndsWithPath):
    """A path, in which `~` stands for the home folder."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return with_home(super().convert(value, param, ctx))


PATH = _Path()
NAME_AND_PATH = _EndsWithPath()

flag = partial(click.option, cls=Flag)
switch = partial(flag, is_flag=True)
repeatable = partial(flag, multiple=True)


def rules_flag(name: str, help: str) -> Decorator:
    """Declare a flag that takes rules. Its value is None if it is not given."""

    def split(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...] | None:
        if not values:
            return None
        return tuple(word for value in values for word in value.replace(",", " ").split())

    return repeatable(
        name,
        callback=split,
        metavar="RULES",
        help=help,
        shell_complete=complete_rules,
        section="Rules",
        is_lasting=True,
    )


def flags_of_settings(command: Any) -> Any:
    """Give a command a flag for each option of `Settings` that asks for one."""
    for name, option in reversed(FLAGGED_OPTIONS.items()):
        command = _flag_of_option(key_of(name), option)(command)
    return command


def _flag_of_option(key: str, option: Option) -> Decorator:
    declare = partial(flag, help=option.flag_help, section="Rules", is_lasting=True)
    schema: Any = option.schema
    if "enum" in schema:
        return declare(f"--{key}", type=click.Choice(schema["enum"]))
    if schema.get("type") == "boolean":
        return declare(f"--{key}/--no-{key}", default=None)
    if schema.get("type") in _CLICK_TYPES:
        return declare(f"--{key}", type=_CLICK_TYPES[schema["type"]])
    return declare(f"--{key}", multiple=True, callback=lambda _, __, words: words or None)


plugin_option = repeatable(
    "--plugin",
    "plugins",
    type=PATH,
    metavar="FILE.py",
    callback=lambda _, __, paths: tuple(map(os.path.abspath, paths)),
    help="Load your own rules from this Python file.",
    section="Rules",
    is_lasting=True,
)
text_or_json_option = click.option(
    "--format",
    type=click.Choice(["text", "json"]),
    default="text",
    show_default=True,
    help="Choose the format of the output.",
)
