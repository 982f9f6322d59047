"""Made-up rules whose fixes replace a text, for the tests of how fixes are made and recorded."""

from itertools import count

from pfflint import Edit, Finding, Fix, Row, rule
from tests.helpers import plain

# The lower codes are left for the rules that a test writes itself.
_RULE_NUMBERS = count(100)


def replacing(line, old, new, *, safe=True):
    """Return a finding on the line, whose fix writes `new` in the place of `old`. None deletes the line."""
    start = line.text.index(plain(old))
    edit = Edit(line.span(start, start + len(old)), None if new is None else plain(new))
    return Finding(line.span(), f"has {old}", fix=Fix("Replace it", [edit], safe=safe))


def rule_that_replaces(replacements, name="lab", *, within="", safe=True):
    """Make a rule that writes each new text in the place of its old one, in the rows that hold `within`."""

    def check(row: Row):
        """A row holds an unwanted text."""
        for old, new in replacements.items():
            if plain(old) in row.line.text and within in row.line.text:
                yield replacing(row.line, old, new, safe=safe)

    check.__name__ = name
    return rule(f"LAB{next(_RULE_NUMBERS)}", "warning")(check)
