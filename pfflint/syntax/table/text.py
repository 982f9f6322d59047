"""Find the fields and the numbers of many rows, without making a string of any."""

import numpy as np

from pfflint.arrays import Flags, Integers, Numbering, distinct
from pfflint.syntax.grammar import whole_number

TAB = ord("\t")
COMMA = ord(",")
SEMICOLON = ord(";")
DASH = ord("-")
DIGITS = "0123456789"

# Eight characters are read in one step, as a word whose lowest byte is the first of them.
_WORD = 8
# The margins allow that at both ends of the text.
_MARGIN = "\0" * _WORD
_LONGEST_IN_WORDS = 8 * _WORD
# By a count, the mask that keeps so many characters of a word.
_FIRST_CHARACTERS = np.array([(1 << 8 * count) - 1 for count in range(_WORD + 1)], np.uint64)
# Multiplying a byte by this repeats it through a word.
_EACH_BYTE = 0x0101010101010101
# Adding this to a byte sets its top bit if it is 10 or more.
_TEN_TO_TOP_BIT = 128 - 10
# Neighbouring numbers of 1, 2 and 4 digits are joined. The mask keeps the joined ones.
_JOINS = ((1, 0x00FF00FF00FF00FF), (2, 0x0000FFFF0000FFFF), (4, 0xFFFFFFFF))
# Making one string costs as much as masking this many characters.
_MASKED_PER_SLICE = 200


def join_with_tabs(pieces: list[str]) -> bytes:
    """Encode the pieces, each with a tab after it."""
    return "\t".join([*pieces, ""]).encode("ascii", "replace")


class Text:
    r"""Rows of equal width, without meaningless quotes and whitespace, and with a tab after each field.

    They are laid end to end, and all offsets in the table count from the margin before the first.
    The methods take the starts and the ends of any pieces of that text, such as the fields of a column.

    >>> text = Text(["Chr1\t15", "Chr2\t7"], width=2)
    >>> text.starts.tolist(), text.ends.tolist()
    ([[8, 13], [16, 21]], [[12, 15], [20, 22]])
    >>> text.pieces(text.starts[:, 1], text.ends[:, 1])
    ['15', '7']
    """

    def __init__(self, rows: list[str], width: int, field_ends: Integers | None = None) -> None:
        """`field_ends` spares the search for tabs, if the caller has them. They do not count the margin."""
        self.rows = rows
        self.string = _MARGIN + "\t".join([*rows, _MARGIN])
        # Any character that is not ASCII becomes one `?`, so that offsets hold in both.
        self.data = np.frombuffer(self.string.encode("ascii", "replace"), np.uint8)
        # The word that starts at each offset. These overlap, and copy nothing.
        self._words = np.ndarray(len(self.data) - _WORD + 1, "<u8", self.data, strides=(1,))
        tabs = np.flatnonzero(self.data == TAB) if field_ends is None else field_ends + len(_MARGIN)
        self.ends = tabs.reshape(-1, width)
        self.starts = np.append(len(_MARGIN), tabs + 1)[:-1].reshape(-1, width)

    def pieces(self, starts: Integers, ends: Integers) -> list[str]:
        slices = map(slice, starts.tolist(), ends.tolist())
        return list(map(self.string.__getitem__, slices))

    def join(self, starts: Integers, ends: Integers) -> bytes:
        """Return the pieces, each followed by a tab. They must be in order, a character or more apart."""
        if len(starts) * _MASKED_PER_SLICE < len(self.data):
            return join_with_tabs(self.pieces(starts, ends))
        # Each piece is kept with the character after it, which becomes the tab.
        is_edge = np.zeros(len(self.data), np.bool_)
        is_edge[starts] = True
        is_edge[ends + 1] ^= True  # If just that character parts two pieces, the two edges cancel.
        kept = self.data[_is_after_odd_count(is_edge)]
        kept[np.cumsum(ends + 1 - starts) - 1] = TAB
        return bytes(kept.data)

    def keys(self, starts: Integers, ends: Integers) -> list[Integers]:
        """Return columns of numbers in which two pieces agree just if their text does.

        These are mostly the length, the first eight characters, the next eight, and so on.
        """
        lengths = ends - starts
        longest = int(lengths.max(initial=0))
        if longest > _LONGEST_IN_WORDS or not self.string.isascii():
            return [Numbering[str]().of(self.pieces(starts, ends))]
        keys = [lengths]
        for offset in range(0, longest, _WORD):
            words = self._words[np.minimum(starts + offset, ends)]
            words &= _FIRST_CHARACTERS.take(lengths - offset, mode="clip")
            keys.append(words)
        return keys

    def distinct(self, starts: Integers, ends: Integers) -> tuple[list[str], Integers]:
        """Return the different texts among the pieces, and for each piece the index of its text.

        >>> text = Text(["Chr1", "Chr2", "Chr1"], width=1)
        >>> text.distinct(text.starts[:, 0], text.ends[:, 0])
        (['Chr1', 'Chr2'], array([0, 1, 0]))
        """
        firsts, text_index = distinct(*self.keys(starts, ends))
        return self.pieces(starts[firsts], ends[firsts]), text_index

    def read_last_numbers(self, starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
        """Return the number that each piece ends with, and where it starts. Without one, 0 and the end.

        No digit may stand directly before a piece.

        >>> text = Text(["CORESYN12", "SYN"], width=1)
        >>> numbers, number_starts = text.read_last_numbers(text.starts[:, 0], text.ends[:, 0])
        >>> numbers, text.pieces(text.starts[:, 0], number_starts)
        (array([12,  0]), ['CORESYN', 'SYN'])
        """
        numbers, digit_counts = self._read_word_before(ends)
        longer = np.flatnonzero(digit_counts == _WORD)
        if len(longer):
            high_parts, more_digits = self._read_word_before(ends[longer] - _WORD)
            numbers[longer] += high_parts * 10**_WORD
            digit_counts[longer] += more_digits
            # A number that fills two words may not fit into 64 bits.
            for index in longer[more_digits == _WORD].tolist():
                piece = self.string[starts[index] : ends[index]]
                digit_counts[index] = len(piece) - len(piece.rstrip(DIGITS))
                numbers = numbers.astype(object, copy=False)
                numbers[index] = whole_number(piece[-digit_counts[index] :])
        return numbers, ends - digit_counts

    def _read_word_before(self, ends: Integers) -> tuple[Integers, Integers]:
        """Return the number that up to eight digits before each end spell, and how many they are.

        word            C   h   r   1   :   2   0   4
        is no digit     1   1   1   0   1   0   0   0
        is outside      1   1   1   1   1   0   0   0
        digits          0   0   0   0   0   2   0   4
        joined            0       0       2       4
                              0              204
                                     204
        """
        values = self._words[ends - _WORD] ^ np.uint64(ord("0") * _EACH_BYTE)
        # A 1 in each byte that is no digit, and then in all that come before it.
        outside = ((values + np.uint64(_TEN_TO_TOP_BIT * _EACH_BYTE)) >> 7) & np.uint64(_EACH_BYTE)
        for shift in (8, 16, 32):
            outside |= outside >> shift
        values &= ~(outside * 0xFF)
        for digits, mask in _JOINS:
            values = (values * 10**digits + (values >> (8 * digits))) & np.uint64(mask)
        # The product has the sum of all bytes in its top one.
        outside_counts = (outside * np.uint64(_EACH_BYTE)) >> 56
        return values.view(np.int64), _WORD - outside_counts.view(np.int64)


def _is_after_odd_count(flags: Flags) -> Flags:
    """Say for each flag whether an odd number are set, up to and including it.

    This is `np.logical_xor.accumulate`, but takes 64 flags at a time.

    >>> _is_after_odd_count(np.array([0, 1, 0, 1, 0], bool)).astype(int)
    array([0, 1, 1, 0, 0])
    """
    padding = np.zeros(-len(flags) % 64, np.bool_)
    words = np.packbits(np.append(flags, padding), bitorder="little").view("<u8")
    for shift in (1, 2, 4, 8, 16, 32):
        words ^= words << shift
    # A word's top bit says whether its own count is odd. After an odd total, the next word is inverted.
    follows_odd_total = np.bitwise_xor.accumulate(words[:-1] >> 63)
    words[1:] ^= -follows_odd_total
    return np.unpackbits(words.view(np.uint8), count=len(flags), bitorder="little").view(np.bool_)
