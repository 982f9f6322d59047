"""Find the fields and the numbers of many rows, without making a string of any."""

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering, distinct
from pfflint.syntax.grammar import whole_number

TAB, COMMA, SEMICOLON = b"\t,;"
# Eight characters are read in one step, as a word. The margins allow that at both ends of the text.
_WORD = 8
_MARGIN = "\0" * _WORD
_LONGEST_IN_WORDS = 8 * _WORD
_FIRST_CHARACTERS = np.array([(1 << 8 * count) - 1 for count in range(_WORD + 1)], np.uint64)
_EACH_BYTE = 0x0101010101010101
# Making one string costs as much as masking this many characters.
_MASKED_PER_SLICE = 200


def with_tabs(pieces: list[str]) -> bytes:
    return "\t".join([*pieces, ""]).encode("ascii", "replace")


class Text:
    """Rows of equal width, without meaningless quotes and whitespace, and with a tab after each field."""

    def __init__(self, rows: list[str], width: int, field_ends: Integers | None = None) -> None:
        self.rows = rows
        self.string = _MARGIN + "\t".join([*rows, _MARGIN])
        # Any character that is not ASCII becomes one `?`, so that offsets hold in both.
        self.data = np.frombuffer(self.string.encode("ascii", "replace"), np.uint8)
        self._words = np.ndarray(len(self.data) - _WORD + 1, "<u8", self.data, strides=(1,))
        tabs = np.flatnonzero(self.data == TAB) if field_ends is None else field_ends + _WORD
        self.ends = tabs.reshape(-1, width)
        self.starts = np.append(_WORD, tabs + 1)[:-1].reshape(-1, width)

    def pieces(self, starts: Integers, ends: Integers) -> list[str]:
        return list(map(self.string.__getitem__, map(slice, starts.tolist(), ends.tolist())))

    def joined(self, starts: Integers, ends: Integers) -> bytes:
        """Pieces that are in order and apart, each with a tab after it."""
        if len(starts) * _MASKED_PER_SLICE < len(self.data):
            return with_tabs(self.pieces(starts, ends))
        is_edge = np.zeros(len(self.data), np.bool_)
        is_edge[starts] = True
        is_edge[ends + 1] ^= True
        kept = self.data[_is_after_odd_count(is_edge)]
        kept[np.cumsum(ends + 1 - starts) - 1] = TAB
        return bytes(kept.data)

    def keys(self, starts: Integers, ends: Integers) -> list[Integers]:
        """Columns in which two pieces agree just if their text does."""
        lengths = ends - starts
        longest = int(lengths.max(initial=0))
        if longest > _LONGEST_IN_WORDS or not self.string.isascii():
            return [Numbering[str]().of(self.pieces(starts, ends))]
        words = (
            self._words[np.minimum(starts + at, ends)] & _FIRST_CHARACTERS.take(lengths - at, mode="clip")
            for at in range(0, longest, _WORD)
        )
        return [lengths, *words]

    def distinct(self, starts: Integers, ends: Integers) -> tuple[list[str], Integers]:
        """Each text that these pieces have, and which of them each piece has."""
        firsts, numbers = distinct(*self.keys(starts, ends))
        return self.pieces(starts[firsts], ends[firsts]), numbers

    def numbers_before(self, starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
        """The number that each piece ends with, and where that starts. Without one, 0 and the end."""
        numbers, digits = self._last_eight_digits(ends)
        if len(longer := np.flatnonzero(digits == _WORD)):
            high, more = self._last_eight_digits(ends[longer] - _WORD)
            numbers[longer] += high * 10**_WORD
            digits[longer] += more
            for at in longer[more == _WORD].tolist():
                piece = self.string[starts[at] : ends[at]]
                digits[at] = len(piece) - len(piece.rstrip("0123456789"))
                numbers = numbers.astype(object, copy=False)
                numbers[at] = whole_number(piece[-digits[at] :])
        return numbers, ends - digits

    def _last_eight_digits(self, ends: Integers) -> tuple[Integers, Integers]:
        values = self._words[ends - _WORD] ^ np.uint64(ord("0") * _EACH_BYTE)
        # A 1 in each byte that is no digit, and in all that come before it.
        outside = (values + np.uint64(0x76 * _EACH_BYTE)) >> 7 & np.uint64(_EACH_BYTE)
        for shift in (8, 16, 32):
            outside |= outside >> shift
        values &= ~(outside * 0xFF)
        # Neighbours join into numbers of two, four and eight digits.
        for digits, kept in (1, 0x00FF00FF00FF00FF), (2, 0x0000FFFF0000FFFF), (4, 0xFFFFFFFF):
            values = (values * 10**digits + (values >> 8 * digits)) & np.uint64(kept)
        return values.view(np.int64), _WORD - (outside * np.uint64(_EACH_BYTE) >> 56).view(np.int64)


def _is_after_odd_count(flags: Flags) -> Flags:
    """As `np.logical_xor.accumulate`, but 64 flags at a time."""
    words = np.packbits(np.append(flags, np.zeros(-len(flags) % 64, np.bool_)), bitorder="little").view("<u8")
    for shift in (1, 2, 4, 8, 16, 32):
        words ^= words << shift
    words[1:] ^= -np.bitwise_xor.accumulate(words[:-1] >> 63)
    return np.unpackbits(words.view(np.uint8), count=len(flags), bitorder="little").view(np.bool_)
