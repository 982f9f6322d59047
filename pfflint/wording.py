"""Put users' text and numbers into messages, short and harmless."""

import codecs
from collections.abc import Iterable
from typing import NamedTuple, TextIO

_LONGEST_TEXT = 60
_LONGEST_NUMBER = 40
_LONGEST_LIST = 5


class Symbols(NamedTuple):
    """What pfflint shows for a tab, and for a part of a text that it leaves out."""

    tab: str
    ellipsis: str


_UNICODE_SYMBOLS = Symbols(tab="⇥", ellipsis="…")
_ASCII_SYMBOLS = Symbols(tab="<tab>", ellipsis="...")


def choose_symbols(out: TextIO) -> Symbols:
    """Return the symbols for a stream. They are ASCII unless its encoding is UTF-8."""
    is_utf8 = codecs.lookup(out.encoding or "utf-8").name == "utf-8"
    return _UNICODE_SYMBOLS if is_utf8 else _ASCII_SYMBOLS


def escape_for(out: TextIO, text: str) -> str:
    """Escape each character that the stream's encoding lacks."""
    codec = out.encoding or "utf-8"
    return text.encode(codec, "backslashreplace").decode(codec)


def spell_for(out: TextIO, message: str) -> str:
    """Return a message as the stream will show it: with that stream's ellipsis, and with escapes."""
    return escape_for(out, message.replace(_UNICODE_SYMBOLS.ellipsis, choose_symbols(out).ellipsis))


def printable(text: str) -> str:
    """Escape whatever a terminal could take as a command."""
    return text if text.isprintable() else "".join(map(_escaped, text))


def _escaped(character: str) -> str:
    if character.isprintable():
        return character
    if "\udc80" <= character <= "\udcff":  # a byte that could not be decoded
        return f"\\x{ord(character) - 0xDC00:02x}"
    return character.encode("unicode_escape").decode()


def short(text: str) -> str:
    """Cut the middle out of a text, if it is long."""
    half = _LONGEST_TEXT // 2
    return text if len(text) <= _LONGEST_TEXT else f"{text[:half]}…{text[-half:]}"


def quote(text: str) -> str:
    """Shorten a text, and put it in quotes."""
    return f"'{short(text)}'"


def counted(number: int, noun: str) -> str:
    """Write a number with its noun: `1 base`, `2 bases`."""
    if number >= 10**_LONGEST_NUMBER:
        return f"at least 10^{_LONGEST_NUMBER} {noun}s"
    return f"{number} {noun}{'' if number == 1 else 's'}"


def in_bases(number: int) -> str:
    """Write a length in the unit that suits it: `950 bases`, `61 kb`, `1.2 Mb`."""
    for unit, size in ("Gb", 10**9), ("Mb", 10**6), ("kb", 10**3):
        if number >= size * 0.9995:  # It would otherwise be rounded to 1000 of the next unit.
            decimals = 1 if number < 9.95 * size else 0
            return f"{number / size:.{decimals}f} {unit}"
    return counted(number, "base")


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    """Write a list: `A, B and C`. A long one ends with how many were left out."""
    names = list(words)
    if len(names) > _LONGEST_LIST + 1:
        names[_LONGEST_LIST:] = [f"{len(names) - _LONGEST_LIST} more"]
    if len(names) <= 1:
        return "".join(names)
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}"


def suggestion(word: str, candidates: Iterable[str], *, likeness: float = 0.5) -> str:
    """Write `Did you mean 'x'?` for the nearest candidate, or nothing if none is alike enough."""
    from difflib import get_close_matches

    by_folded = {short(candidate).casefold(): candidate for candidate in candidates}
    nearest = get_close_matches(short(word).casefold(), by_folded, n=1, cutoff=likeness)
    return f"Did you mean {quote(by_folded[nearest[0]])}?" if nearest else ""


def sentences(*parts: str) -> str:
    """Join the parts that are not empty."""
    return " ".join(filter(None, parts))
