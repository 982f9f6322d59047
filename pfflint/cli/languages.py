"""The commands for the two small languages: `id` and `arrangement`."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import click

from pfflint.cli.console import FOUND, PASSED
from pfflint.cli.flags import text_or_json_option
from pfflint.coordinates import CONVENTION_NAMES, Convention
from pfflint.errors import ParseError, PfflintError
from pfflint.report.reporter import JsonList
from pfflint.source.reader import Reader
from pfflint.syntax.fardes import parse_arrangement
from pfflint.syntax.lookalikes import find_lookalike, without_class
from pfflint.syntax.settings import Settings
from pfflint.syntax.smitten import parse_identifier
from pfflint.wording import printable

Parsed = TypeVar("Parsed")


@click.command("id")
@click.argument("ids", nargs=-1, required=True)
@click.option("--coordinates", type=click.Choice(CONVENTION_NAMES[1:]), default="1-closed", show_default=True)
@text_or_json_option
def identifier(ids: tuple[str, ...], coordinates: str, format: str) -> int:
    """Parse Smitten identifiers, and convert them to V2.

    A - reads one from each line of standard input.
    """
    from pfflint.report.languages import explain_identifier, identifier_as_json

    def hint(text: str) -> str | None:
        found = find_lookalike(without_class(text), zero_is_bedtools=Convention(coordinates).base == 1)
        return found and f"{found.describe(text)}. {found.advice}"

    parse = partial(parse_identifier, coordinates=Convention(coordinates))
    facts = identifier_as_json if format == "json" else None
    return _describe(_inputs(ids), parse, facts, explain_identifier, hint)


@click.command()
@click.argument("texts", nargs=-1, required=True)
@text_or_json_option
def arrangement(texts: tuple[str, ...], format: str) -> int:
    """Explain fardes arrangements in plain English.

    A - reads one from each line of standard input.
    """
    from pfflint.report.languages import arrangement_as_json, explain_arrangement

    facts = arrangement_as_json if format == "json" else None
    return _describe(_inputs(texts), parse_arrangement, facts, explain_arrangement)


def _inputs(arguments: tuple[str, ...]) -> Iterator[str]:
    for argument in arguments:
        if argument != "-":
            yield argument
            continue
        reader = Reader(sys.stdin.buffer, Settings().max_line_bytes)
        yield from (text for block in reader.blocks for line in block.lines() if (text := line.text.strip()))
        if reader.interruption:
            raise PfflintError(f"cannot read standard input: {reader.interruption.reason}")


def _describe(
    texts: Iterator[str],
    parse: Callable[[str], Parsed],
    facts: Callable[[Parsed], dict[str, object]] | None,
    words: Callable[[Parsed], list[str]],
    hint: Callable[[str], str | None] = lambda _: None,
) -> int:
    """Print JSON if there are `facts`, and otherwise `words`."""
    status = PASSED
    entries = JsonList(sys.stdout) if facts else None
    for text in texts:
        try:
            parsed = parse(text)
            entry, lines = facts(parsed) if facts else {}, words(parsed)
        except ParseError as error:
            status = FOUND
            entry = {"error": error.message, "column": error.column}
            lines = [f"error at column {error.column}: {error.message}"]
        if hinted := hint(text):
            entry, lines = {**entry, "hint": hinted}, [*lines, f"hint: {hinted}"]
        if entries:
            entries.append({"input": text, **entry})
        else:
            print(printable(text), *(f"  {printable(line)}" for line in lines), sep="\n")
    if entries:
        entries.close()
        print()
    return status
