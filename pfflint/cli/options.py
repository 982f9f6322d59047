"""Flags that several commands share."""

import os

import click

plugin_option = click.option(
    "--plugin",
    "plugins",
    multiple=True,
    metavar="FILE.py",
    callback=lambda _, __, paths: tuple(map(os.path.abspath, paths)),
    help="Load rules from this Python file.",
)
text_or_json_option = click.option(
    "--format", type=click.Choice(["text", "json"]), default="text", show_default=True
)
