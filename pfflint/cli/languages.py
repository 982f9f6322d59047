"""The commands for the two small languages: `id` and `arrangement`."""

import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar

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
from pfflint.wording import printable, spell_for

Parsed = TypeVar("Parsed")


class _Explanation(NamedTuple):
    """What a command has to say about one text, in both formats."""

    text: str
    is_valid: bool
    as_json: dict[str, object]
    lines: list[str]


@click.command("id")
@click.argument("ids", nargs=-1, required=True)
@click.option(
    "--coordinates",
    type=click.Choice(CONVENTION_NAMES[1:]),
    default="1-closed",
    show_default=True,
    help="Say whether positions count from 0 or 1, and whether a range includes its end (closed).",
)
@text_or_json_option
def identifier(ids: tuple[str, ...], coordinates: str, format: str) -> int:
    """Explain Smitten identifiers, and convert them to V2.

    A Smitten identifier names a part of a sequence, as hg38:chr1:100-200_+ does. V2 is the current version
    of that format. Give - in place of IDS to read one identifier from each line of standard input.
    """
    convention = Convention(coordinates)
    return _print_all((_explain_identifier(text, convention) for text in _read_inputs(ids)), format)


@click.command()
@click.argument("texts", nargs=-1, required=True)
@text_or_json_option
def arrangement(texts: tuple[str, ...], format: str) -> int:
    """Explain fardes arrangements in plain English.

    An arrangement says in which order features lie, and how far apart. Give - in place of TEXTS to read one
    arrangement from each line of standard input.
    """
    return _print_all(map(_explain_arrangement, _read_inputs(texts)), format)


def _read_inputs(arguments: tuple[str, ...]) -> Iterator[str]:
    for argument in arguments:
        if argument == "-":
            yield from _read_stdin_lines()
        else:
            yield argument


def _read_stdin_lines() -> Iterator[str]:
    reader = Reader(sys.stdin.buffer, Settings().max_line_bytes)
    for block in reader.blocks:
        for line in block.lines():
            if text := line.text.strip():
                yield text
    if reader.interruption:
        raise PfflintError(f"cannot read standard input: {reader.interruption.reason}")


def _explain_identifier(text: str, convention: Convention) -> _Explanation:
    from pfflint.report.languages import identifier_as_json, identifier_in_words

    parse = partial(parse_identifier, coordinates=convention)
    explanation = _explain(text, parse, identifier_as_json, identifier_in_words)
    if lookalike := find_lookalike(without_class(text), zero_is_bedtools=convention.base == 1):
        hint = f"{lookalike.describe(text)}. {lookalike.advice}"
        explanation.as_json["hint"] = hint
        explanation.lines.append(f"hint: {hint}")
    return explanation


def _explain_arrangement(text: str) -> _Explanation:
    from pfflint.report.languages import arrangement_as_json, arrangement_in_words

    return _explain(text, parse_arrangement, arrangement_as_json, arrangement_in_words)


def _explain(
    text: str,
    parse: Callable[[str], Parsed],
    as_json: Callable[[Parsed], dict[str, object]],
    in_words: Callable[[Parsed], list[str]],
) -> _Explanation:
    try:
        parsed = parse(text)
        return _Explanation(text, is_valid=True, as_json=as_json(parsed), lines=in_words(parsed))
    except ParseError as error:
        return _Explanation(
            text,
            is_valid=False,
            as_json={"error": error.message, "column": error.column},
            lines=[f"error at column {error.column}: {error.message}"],
        )


def _print_all(explanations: Iterable[_Explanation], format: str) -> int:
    """Print each explanation as it comes, and return the exit code."""
    status = PASSED
    json_list = JsonList(sys.stdout) if format == "json" else None
    for explanation in explanations:
        if not explanation.is_valid:
            status = FOUND
        if json_list:
            json_list.append({"input": explanation.text, **explanation.as_json})
        else:
            print(printable(explanation.text))
            for line in explanation.lines:
                print(f"  {spell_for(sys.stdout, printable(line))}")
    if json_list:
        json_list.close()
        print()
    return status
