"""Flags that several commands share."""

import os
from typing import Any

import click

from pfflint.source.paths import with_home


class _Path(click.types.StringParamType):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        return with_home(super().convert(value, param, ctx))


PATH = _Path()
"""The type of each flag that takes a path."""

plugin_option = click.option(
    "--plugin",
    "plugins",
    multiple=True,
    type=PATH,
    metavar="FILE.py",
    callback=lambda _, __, paths: tuple(map(os.path.abspath, paths)),
    help="Load rules from this Python file.",
)
text_or_json_option = click.option(
    "--format", type=click.Choice(["text", "json"]), default="text", show_default=True
)
