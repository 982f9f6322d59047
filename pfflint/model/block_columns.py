"""What a Callset keeps of each block: a few columns, in the narrowest type that holds them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pfflint.arrays import Integers, Numbering, lookup, narrow, widen
from pfflint.model.batch import Batch, Track
from pfflint.syntax.fields import squeeze, unquote
from pfflint.syntax.lines import locus_of_unread
from pfflint.syntax.table.ranges import ITEMS_PER_FIELD

_OF_ROWS = ("line_number", "chromosome_index", "start_coordinate", "length", "digest", "id_digest")
# These share a byte.
_FLAGS = {
    "rows": ("is_core", "is_doubled", "has_syntax_error", "has_faulty_record"),
    "ranges": ("usable", "is_counted", "repeats_target", "covers_bases", "is_realigned", "is_item"),
}
UNREAD = ("field-count", "item-count", "misdelimited")
_OF_EVIDENCE = ("test", "verdict", "is_on_reference")


@dataclass
class BlockColumns:
    """The ranges lie one track after the other. `sizes` says how many each track has."""

    columns: dict[str, dict[str, Any]]
    """Those of `rows`, of `ranges` and of `unread` rows."""
    tracks: Any
    chromosomes: Any
    """These two are names, until the Callset gives them its numbers."""
    types: list[str | None]
    sizes: Integers

    def column(self, kind: str, name: str, at: Any) -> Any:
        """These entries, as wide as a Batch has them."""
        own = self.columns[kind]
        if name in _FLAGS.get(kind, ()):
            return own["flags"][at] >> _FLAGS[kind].index(name) & 1 > 0
        match kind, name:
            case "ranges", "line_number":
                return self.column("rows", name, own["row"][at])
            case "ranges", "end":
                return self.column(kind, "start", at) + self.column(kind, "length", at)
            case "ranges", "slot":
                return self.column(kind, "column", at) * ITEMS_PER_FIELD + own["item"][at]
            case "rows", "reference_end":
                return self.column(kind, "reference_start", at) + own["reference_length"][at]
            case _, "track_index" | "reference_track":
                return self.tracks[own[name][at]]
            case _, "chromosome_index" | "rchr_index":
                return self.chromosomes[own[name][at]]
        return widen(own[name][at])


def columns_of_block(batch: Batch) -> BlockColumns:
    table, ranges, file = batch.table, batch.table.ranges, batch.file
    tracks, chromosomes = Numbering[Track](), Numbering[str]()
    track, names = narrow(tracks.of(batch.tracks))[ranges.place_index], chromosomes.of(batch.chromosomes)
    at = np.argsort(track, kind="stable")

    of_rows = {name: getattr(table, name) for name in _OF_ROWS} | {
        "chromosome_index": lookup(names, table.chromosome_index, -1),
        "type_index": table.fixed.type_index,
        "reference_track": lookup(widen(track), table.reference_range, -1),
        "reference_start": lookup(ranges.start, table.reference_range),
        "reference_length": lookup(ranges.length, table.reference_range),
        "flags": _flags(table, "rows"),
    }
    of_ranges = {
        "track_index": track,
        "row": ranges.row_index,
        "start": ranges.start,
        "length": ranges.length,
        "column": ranges.column,
        "item": ranges.slot % ITEMS_PER_FIELD,
        "flags": _flags(ranges, "ranges"),
    }
    if file.genomes:
        of_ranges |= {name: getattr(batch.views.evidence, name) for name in _OF_EVIDENCE}
    if file.settings.is_drawn:
        for name in "equal_bases", "unequal_bases":
            sums = np.bincount(table.alignments.query_index, getattr(table.alignments, name), len(at))
            of_ranges[name] = sums.astype(np.int64)
    columns = {
        "rows": {name: narrow(each) for name, each in of_rows.items()},
        "ranges": {name: narrow(each)[at] for name, each in of_ranges.items()},
        "unread": _unread(batch, chromosomes),
    }
    types = [each and each.type for each in table.fixed.types]
    return BlockColumns(
        columns, list(tracks), list(chromosomes), types, np.bincount(track, minlength=len(tracks))
    )


def _flags(owner: object, kind: str) -> Any:
    return sum(getattr(owner, name).view(np.uint8) << np.uint8(bit) for bit, name in enumerate(_FLAGS[kind]))


def _unread(batch: Batch, chromosomes: Numbering[str]) -> dict[str, Any]:
    rchr_column = batch.header.layout.column_of("RCHR")
    entries = []
    for odd in (each for each in batch.odd_lines if each.kind in UNREAD):
        text, is_split = odd.line.text, odd.kind != "misdelimited"
        fields = [*(text[:2000].split("\t" if is_split else None)), *[""] * batch.header.fixed_count]
        # Only a row without CHR is known to have an RCHR in that place.
        has_rchr = rchr_column >= 0 and fields[0] == "."
        names = squeeze(unquote(fields[0])), fields[rchr_column] if has_rchr else ""
        indices = (-1 if name in ("", ".") else chromosomes.number(name) for name in names)
        _, start, end = locus_of_unread(text, batch.file) or ("", 0, 0)
        entries.append((odd.line.number, *indices, odd.found * (odd.kind == "field-count"), start, end))
    keys = "line_number", "chromosome_index", "rchr_index", "field_count", "reference_start", "reference_end"
    return dict(zip(keys, map(narrow, np.array(entries, np.int64).reshape(-1, len(keys)).T), strict=True))
