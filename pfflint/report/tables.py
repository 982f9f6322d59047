"""The ranges, and what the fixes changed, as tables that bedtools and pandas read."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pfflint.arrays import Integers
from pfflint.engine.result import Change, FileResult, FindingPositions
from pfflint.engine.rule import Rule
from pfflint.range_table import HEADER, RULES, RangeLines, as_text
from pfflint.report.reporter import Reporter
from pfflint.report.summary import verdict
from pfflint.syntax.file import File
from pfflint.wording import counted, listed

CHANGES_HEADER = "\t".join(["#file", *Change._fields]) + "\n"


class RangesReporter(Reporter):
    def start(self) -> None:
        self.out.write("\t".join(HEADER) + "\n")

    def add(self, result: FileResult) -> None:
        file, omitted = result.file, 0
        for block, text in fill_in_rules(result):
            self.out.write(text)
            omitted += block.omitted
        if file and (doubt := doubt_about_labels(file, self.catalogue.rules)):
            self.warnings.append(f"{result.name}: in the table of ranges, {doubt}")
        # The table has no place for a fault of the file, and must not seem whole despite one.
        if file and file.kind == "pff" and not file.is_complete:
            self.notes.append(f"{result.name} was not read to its end, so the table of ranges is incomplete")
        if omitted:
            rows = counted(omitted, "row")
            self.notes.append(
                f"the table lacks ranges of {rows} of {result.name}, which could not be read in full"
            )

    def finish(self) -> None:
        if self.summary.counts:
            self.notes.append(
                f"found {verdict(self.summary)}. The table's column `rules` shows those that are about a "
                "range or a row; check without --format ranges to see all"
            )


def doubt_about_labels(file: File, rules: Mapping[str, Rule]) -> str:
    """Warn that ranges may stand under the wrong sample's name. Empty if nothing speaks for that."""
    header = (file.as_labelled or file).header
    if not header:
        return ""
    has_wrong_label = any(label.is_wrong for label in header.labels)
    if has_wrong_label and not file.as_labelled:
        relabelling = listed(name for name, rule in rules.items() if rule.relabels)
        return (
            "the sample names are wrong, since some columns hold another sample than their label. They are "
            f"given as written, because {relabelling} is switched off"
        )
    are_proven = bool(header.labels) and all(label.proven for label in header.labels)
    if are_proven or not (has_wrong_label or header.misplaced_samples):
        return ""
    if file.genomes:
        return (
            "some sample names are a guess: the labels seem wrong, and the genomes do not prove every column"
        )
    return (
        "the sample names may be wrong: the labels are not sorted, and msyd 0.30 then has them over the "
        "wrong columns. Give the genomes to get the proven names"
    )


def fill_in_rules(result: FileResult) -> Iterator[tuple[RangeLines, str]]:
    """Each block, and its lines with the rules filled in."""
    spans = np.array([(each.line.min(), each.line.max()) for each in result.positions], np.int64).reshape(
        -1, 2
    )
    for block in result.callset.listed if result.callset else ():
        is_near = (spans[:, 1:] >= block.line[:1]) & (spans[:, :1] <= block.line[-1:])
        yield block, _with_rules(block, [result.positions[at] for at in np.flatnonzero(is_near).tolist()])


def _with_rules(block: RangeLines, marks: list[FindingPositions]) -> str:
    if not marks:
        return block.text.replace(RULES, ".")
    rules = np.full(len(block.line), "", object)
    for rule in sorted({each.rule for each in marks}):
        line, organism, slot = np.hstack(
            [np.array(each[2:5], np.int64) for each in marks if each.rule == rule]
        )
        has_slot, has_organism = slot >= 0, (slot < 0) & (organism >= 0)
        is_marked = np.isin(block.line, line[~has_slot & ~has_organism])
        is_marked |= _are_among(block.line, block.organism, line[has_organism], organism[has_organism])
        is_marked |= _are_among(block.line, block.slot, line[has_slot], slot[has_slot])
        rules[is_marked] += f",{rule}"
    first, *pieces = block.text.split(RULES)
    return first + "".join(
        (names[1:] or ".") + text for names, text in zip(rules.tolist(), pieces, strict=True)
    )


def _are_among(lines: Integers, values: Integers, their_lines: Integers, their_values: Integers) -> Any:
    known, numbers = np.unique(np.append(values, their_values), return_inverse=True)
    keys = np.append(lines, their_lines) * len(known) + numbers
    return np.isin(keys[: len(lines)], keys[len(lines) :])


def change_lines(result: FileResult) -> Iterator[str]:
    """Yield a file's lines of the table of changes."""
    path = as_text(result.source or result.name)
    for changes in result.changes:
        for change in changes:
            yield "\t".join([path, *map(_written, change)]) + "\n"


def _written(value: object) -> str:
    return as_text(value) if isinstance(value, str) else "." if value is None else str(value).lower()
