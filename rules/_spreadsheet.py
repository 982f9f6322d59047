"""What a spreadsheet does to a long cell."""

from pfflint import Row

# Excel keeps 32,767 characters of a cell, and 32,759 of one that it reads from a text file.
_CUT_LENGTHS = (32_767, 32_759)


def cut_off_help(row: Row, offset: int) -> str:
    """Empty unless the field at this place in the line has just the length that a spreadsheet leaves."""
    text = row.line.text
    length = len(text[text.rfind("\t", 0, offset) + 1 :].partition("\t")[0].strip('"'))
    help = f"This cell has {length:,} characters, which is where a spreadsheet cuts one off. "
    return (help + "Go back to the file that msyd wrote.") * (length in _CUT_LENGTHS)
