"""Where in the genomes a finding lies."""

from collections.abc import Callable
from contextlib import suppress

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.marks import Mark
from pfflint.model.ranges import Range
from pfflint.model.rows import Row
from pfflint.syntax.file import File
from pfflint.syntax.lines import locus_of_unread


def located(
    diagnostic: Diagnostic,
    mark: Mark,
    range: Range | None,
    text: str,
    file: File,
    row_at: Callable[[int], Row],
) -> Diagnostic:
    """`text` is that of the finding's line."""
    header = file.header
    if not header or not header.columns or mark.line <= header.line.number:
        return diagnostic
    organism = range.organism if range else header.organisms[mark.organism] if mark.organism >= 0 else None
    locus = range.locus if range else None
    reference = locus if organism is header.reference and locus else locus_of_unread(text, file)
    if not reference and "\t" in text:
        with suppress(LookupError):
            reference = (range.row if range else row_at(mark.line)).reference_locus
    return diagnostic._replace(
        organism=organism.name if organism else None, locus=locus, reference_locus=reference
    )
