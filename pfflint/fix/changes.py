"""The table of changes. It is derived from the rows before and after, so it covers a plugin's fixes too."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import IO, NamedTuple

from pfflint.engine.pool import Pool
from pfflint.engine.result import Change
from pfflint.fix.changed_ranges import ChangedRange, FileVersion, find_changed_ranges
from pfflint.fix.history import FixResult, LinePair
from pfflint.fix.line_edits import AppliedFix
from pfflint.fix.passes import read_again
from pfflint.source.disk_lists import DiskList
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.header import Organism

_CHARACTERS_PER_TASK = 1 << 19


class _WholeFileFacts(NamedTuple):
    """What a worker must know to list the changes in any lines."""

    whole_file_fixes: list[AppliedFix]
    versions: tuple[FileVersion, FileVersion] | None = None
    """The callset before and after. None for any other kind of file."""
    header_line: int = 0
    renamed_columns: tuple[tuple[str, str], ...] = ()


def list_changes(fixed: FixResult, pool: Pool) -> DiskList[list[Change]]:
    """List what the fixes did to each range, in the order of the file and in several pieces."""
    before = fixed.before.file
    after = fixed.after.file
    assert before
    assert after
    facts = _WholeFileFacts([step.whole_file_fix for step in fixed.passes if step.whole_file_fix])
    has_other_width = False
    if before.header and after.header:
        has_other_width = len(before.header.names) != len(after.header.names)
        facts = facts._replace(
            versions=(
                _under_final_names(before, fixed.pair_columns(after.header)),
                FileVersion(after, [organism.name for organism in after.header.organisms]),
            ),
            header_line=before.header.line.number,
            renamed_columns=tuple(fixed.list_renamed_columns()),
        )

    pairs = fixed.pair_lines(_read_lines(fixed.source, before), _read_lines(fixed.text, after))
    # Under a wider header, a row can become readable although its text stays.
    if not has_other_width:
        pairs = filter(_was_touched, pairs)
    changes = DiskList([[_make_change(None, "edited", [fix]) for fix in facts.whole_file_fixes]])
    for changes_of_task in pool.map_if_many(_list_changes_in_lines, facts, _group_into_tasks(pairs)):
        changes.append(changes_of_task)
    return changes


def _read_lines(stream: IO[bytes], file: File) -> Iterator[Line]:
    return (line for block in read_again(stream, file) for line in block.lines())


def _was_touched(pair: LinePair[Line]) -> bool:
    if pair.fixes or not pair.old or not pair.new:
        return True
    return pair.old.text != pair.new.text


def _group_into_tasks(pairs: Iterable[LinePair[Line]]) -> Iterator[list[LinePair[Line]]]:
    task = []
    size = 0
    for pair in pairs:
        task.append(pair)
        size += sum(len(line.text) for line in (pair.old, pair.new) if line)
        if size > _CHARACTERS_PER_TASK:
            yield task
            task = []
            size = 0
    yield task


def _under_final_names(file: File, successors: dict[Organism, Organism]) -> FileVersion:
    """Describe the unfixed file with the names that its columns end up with, so that the two compare."""
    header = file.header
    assert header

    def find_final_name(organism: Organism) -> str:
        return successors.get(organism, organism).name

    was_relabelled = any(old.name != new.name for old, new in successors.items())
    if not (was_relabelled and header.layout.has_records):
        return FileVersion(file, list(map(find_final_name, header.organisms)))

    # A row names its representative rightly even while the header is wrong, so it is read under the new one.
    columns = [Organism(find_final_name(column), column.column) for column in header.columns]
    relabelled = header.with_columns(columns, {})
    given = file.settings.genomes
    genomes = {organism: given[organism.name] for organism in relabelled.organisms if organism.name in given}
    names = [organism.name for organism in relabelled.organisms]
    return FileVersion(replace(file, header=relabelled, genomes=genomes), names)


def _list_changes_in_lines(facts: _WholeFileFacts, pairs: list[LinePair[Line]]) -> list[Change]:
    changed_ranges = find_changed_ranges(*facts.versions, pairs) if facts.versions else {}
    changes: list[Change] = []
    for index, pair in enumerate(pairs):
        changes += _list_changes_in_line(facts, pair, changed_ranges.get(index, []))
    return changes


def _list_changes_in_line(
    facts: _WholeFileFacts, pair: LinePair[Line], changed_ranges: list[ChangedRange]
) -> Iterator[Change]:
    """Yield a change for each label and each range, and then one for each fix that has changed neither."""
    line = pair.old.number if pair.old else None
    fixes_without_change = dict.fromkeys(AppliedFix(fix.cause, fix.safe) for fix in pair.fixes)

    if line == facts.header_line:
        for old_label, new_label in facts.renamed_columns:
            change = _make_change(line, "relabelled", pair.fixes or facts.whole_file_fixes)
            yield change._replace(organism=new_label, sequence=old_label, new_sequence=new_label)
            fixes_without_change.clear()

    for changed in changed_ranges:
        fixes = _find_responsible_fixes(pair.fixes, changed) or facts.whole_file_fixes
        yield _describe_changed_range(line, changed, fixes)
        for fix in fixes:
            fixes_without_change.pop(AppliedFix(fix.cause, fix.safe), None)

    for fix in fixes_without_change:
        yield _make_change(line, "edited", [fix])


def _find_responsible_fixes(fixes: list[AppliedFix], changed: ChangedRange) -> list[AppliedFix]:
    """Pick the fixes that touched the range's locus, or else any locus of its line, or else all."""
    columns = {written.column for written in (changed.old, changed.new) if written}
    at_this_locus = [fix for fix in fixes if fix.columns is None or not columns.isdisjoint(fix.columns)]
    at_any_locus = [fix for fix in fixes if fix.columns]
    return at_this_locus or at_any_locus or fixes


def _describe_changed_range(line: int | None, changed: ChangedRange, fixes: list[AppliedFix]) -> Change:
    change = _make_change(line, _name_action(line, changed, fixes), fixes)._replace(organism=changed.organism)
    if changed.new:
        sequence, start, end = changed.new.locus
        change = change._replace(
            region=changed.new.region, new_sequence=sequence, new_start=start, new_end=end
        )
    if changed.old:
        sequence, start, end = changed.old.locus
        change = change._replace(region=changed.old.region, sequence=sequence, start=start, end=end)
    return change


def _name_action(line: int | None, changed: ChangedRange, fixes: list[AppliedFix]) -> str:
    if not changed.old:
        return "added" if line else "restored"
    if not changed.new:
        return "removed"
    if any(fix.rebuilds and changed.old.column in (fix.columns or ()) for fix in fixes):
        return "rebuilt"
    old = changed.old.locus
    new = changed.new.locus
    if old.start == new.start and old.end == new.end:
        return "renamed"
    if old.start <= new.start and new.end <= old.end:
        return "trimmed"
    return "moved"


def _make_change(line: int | None, action: str, fixes: list[AppliedFix]) -> Change:
    causes = ",".join(dict.fromkeys(fix.cause for fix in fixes))
    return Change(line, action=action, cause=causes, safe=all(fix.safe for fix in fixes))
