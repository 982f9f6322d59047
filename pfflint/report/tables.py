"""The ranges, and what the fixes changed, as tables that bedtools and pandas read."""

from collections.abc import Iterator, Mapping

import numpy as np

from pfflint.arrays import Flags, Integers
from pfflint.engine.result import Change, FileResult, FindingPositions
from pfflint.engine.rule import Rule
from pfflint.range_table import HEADER, RULES_PLACEHOLDER, RangeLines, escape_name
from pfflint.report.reporter import Reporter
from pfflint.report.summary import describe_totals
from pfflint.syntax.file import File
from pfflint.wording import counted, listed

CHANGES_HEADER = "\t".join(["#file", *Change._fields]) + "\n"


class RangesReporter(Reporter):
    def start(self) -> None:
        self.out.write("\t".join(HEADER) + "\n")

    def add(self, result: FileResult) -> None:
        omitted_rows = 0
        for block, text in fill_in_rules(result):
            self.out.write(text)
            omitted_rows += block.omitted
        if file := result.file:
            if doubt := doubt_about_labels(file, self.catalogue.rules):
                self.warnings.append(f"{result.name}: in the table of ranges, {doubt}")
            # The table has no place for a fault of the file, and must not seem whole despite one.
            if file.kind == "pff" and not file.is_complete:
                self.notes.append(
                    f"{result.name} was not read to its end, so the table of ranges is incomplete"
                )
        if omitted_rows:
            rows = counted(omitted_rows, "row")
            self.notes.append(
                f"the table lacks ranges of {rows} of {result.name}, which could not be read in full. "
                "The text report says why"
            )

    def finish(self) -> None:
        if self.summary.counts:
            self.notes.append(
                f"the check found {describe_totals(self.summary)}. "
                "The table's column `rules` names only the findings "
                "that are about a range or a row. The text report shows every kind of finding"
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
            f"given as written, because the rule {relabelling} is switched off. "
            "Switch it on to get the proven names"
        )
    are_proven = bool(header.labels) and all(label.proven for label in header.labels)
    if are_proven or not (has_wrong_label or header.misplaced_samples):
        return ""
    if file.genomes:
        return (
            "some sample names are a guess. The header's labels seem wrong, and the genomes do not prove "
            "which sample every column holds. Give the genome of every sample, "
            "and read the findings about the header"
        )
    return (
        "the sample names may be wrong. The header's labels are not sorted, "
        "and msyd 0.30 writes unsorted labels over the "
        "wrong columns. Give the genomes to get the proven names"
    )


def fill_in_rules(result: FileResult) -> Iterator[tuple[RangeLines, str]]:
    """Yield each block of the table of ranges, and its text with the column `rules` filled in."""
    if not result.callset:
        return
    first_lines = np.array([positions.line.min() for positions in result.positions], np.int64)
    last_lines = np.array([positions.line.max() for positions in result.positions], np.int64)
    for block in result.callset.listed:
        nearby = []
        if len(block.line):
            overlaps_block = (last_lines >= block.line[0]) & (first_lines <= block.line[-1])
            nearby = [result.positions[index] for index in np.flatnonzero(overlaps_block).tolist()]
        yield block, _fill_in_block(block, nearby)


def _fill_in_block(block: RangeLines, nearby: list[FindingPositions]) -> str:
    if not nearby:
        return block.text.replace(RULES_PLACEHOLDER, ".")
    rule_lists = np.full(len(block.line), "", object)
    for rule in sorted({positions.rule for positions in nearby}):
        of_rule = [positions for positions in nearby if positions.rule == rule]
        rule_lists[_has_finding(block, of_rule)] += f",{rule}"
    fields = [rule_list.removeprefix(",") or "." for rule_list in rule_lists.tolist()]
    head, *tails = block.text.split(RULES_PLACEHOLDER)
    return head + "".join(field + tail for field, tail in zip(fields, tails, strict=True))


def _has_finding(block: RangeLines, of_rule: list[FindingPositions]) -> Flags:
    """Say for each range whether a finding is about the range itself, its cell or its whole row."""
    line = np.concatenate([positions.line.astype(np.int64) for positions in of_rule])
    organism = np.concatenate([positions.organism.astype(np.int64) for positions in of_rule])
    slot = np.concatenate([positions.slot.astype(np.int64) for positions in of_rule])
    is_about_range = slot >= 0
    is_about_cell = ~is_about_range & (organism >= 0)
    is_about_row = ~is_about_range & ~is_about_cell
    return np.asarray(
        np.isin(block.line, line[is_about_row])
        | _is_pair_among(block.line, block.organism, line[is_about_cell], organism[is_about_cell])
        | _is_pair_among(block.line, block.slot, line[is_about_range], slot[is_about_range])
    )


def _is_pair_among(lines: Integers, values: Integers, other_lines: Integers, other_values: Integers) -> Flags:
    """Say for each pair of a line and a value whether it is among the other pairs.

    >>> _is_pair_among(np.array([2, 2, 3]), np.array([0, 1, 1]), np.array([2]), np.array([1]))
    array([False,  True, False])
    """
    # The values are numbered from 0, so that a pair fits into one integer.
    distinct_values, value_numbers = np.unique(np.append(values, other_values), return_inverse=True)
    keys = np.append(lines, other_lines) * len(distinct_values) + value_numbers
    return np.isin(keys[: len(lines)], keys[len(lines) :])


def format_changes(result: FileResult) -> Iterator[str]:
    """Yield a file's lines of the table of changes."""
    path = escape_name(result.source or result.name)
    for changes in result.changes:
        for change in changes:
            yield "\t".join([path, *map(_format_field, change)]) + "\n"


def _format_field(value: str | int | bool | None) -> str:
    if value is None:
        return "."
    if isinstance(value, str):
        return escape_name(value)
    return str(value).lower()  # A number, `true` or `false`.
