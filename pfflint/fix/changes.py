"""The table of changes. It is derived from the rows before and after, so it covers a plugin's fixes too."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product, zip_longest
from typing import IO, NamedTuple

import numpy as np

from pfflint.arrays import Numbering, mix_hash, zipped
from pfflint.coordinates import Locus
from pfflint.engine.pool import Pool
from pfflint.engine.result import Change
from pfflint.fix.history import FixResult, Pair
from pfflint.fix.passes import Applied, Pass, read_again
from pfflint.model.batch import Batch
from pfflint.range_table import choose_listed, region_names, sequence_names
from pfflint.source.disk_lists import DiskList
from pfflint.source.spans import Line
from pfflint.syntax.file import File
from pfflint.syntax.header import Header, Organism

_CHARACTERS_PER_TASK = 1 << 19


class _Side(NamedTuple):
    file: File
    names: list[str]
    """What each of its organisms is called in the end."""


class _Context(NamedTuple):
    sides: list[_Side]
    """Before and after. There are none unless it is a callset."""
    labels: dict[int, list[tuple[str, str]]]
    """By the line of the header, each old label with its new one."""
    whole_file: list[Applied]


class _Entry(NamedTuple):
    locus: Locus
    region: str | None
    column: int


def changes_of(fixed: FixResult, pool: Pool) -> DiskList[list[Change]]:
    before, after = fixed.before.file, fixed.after.file
    assert before
    assert after
    context = _Context([], {}, [each.whole_file for each in fixed.steps if each.whole_file])
    if (old := before.header) and (new := after.header):
        columns = _new_columns(fixed.steps, new)
        context.sides.append(_under_new_names(before, columns))
        context.sides.append(_Side(after, [each.name for each in new.organisms]))
        context.labels[old.line.number] = renamed_columns(fixed)
    changes = DiskList([[_change(None, "edited", [each]) for each in context.whole_file]])
    pairs = fixed.paired(_lines(fixed.source, before), _lines(fixed.result, after))
    # Under a wider header, a row can become readable although its text stays.
    if not (old and after.header) or len(old.names) == len(after.header.names):
        pairs = filter(_is_changed, pairs)
    for found in pool.map_if_many(_of_lines, context, _tasks(pairs)):
        changes.append(found)
    return changes


def renamed_columns(fixed: FixResult) -> list[tuple[str, str]]:
    """List the old and the new label of each column that the fixes renamed."""
    old = fixed.before.file and fixed.before.file.header
    new = fixed.after.file and fixed.after.file.header
    if not old or not new:
        return []
    labels = [
        (old.names[was.column or 0].text, new.names[now.column or 0].text)
        for was, now in _new_columns(fixed.steps, new).items()
    ]
    return [(old_label, new_label) for old_label, new_label in labels if old_label != new_label]


def _lines(stream: IO[bytes], file: File) -> Iterator[Line]:
    return (line for block in read_again(stream, file) for line in block.lines())


def _is_changed(pair: Pair[Line]) -> bool:
    return bool(pair.applied) or not (pair.old and pair.new) or pair.old.text != pair.new.text


def _tasks(pairs: Iterable[Pair[Line]]) -> Iterator[list[Pair[Line]]]:
    task, size = [], 0
    for pair in pairs:
        task.append(pair)
        size += sum(len(each.text) for each in (pair.old, pair.new) if each)
        if size > _CHARACTERS_PER_TASK:
            yield task
            task, size = [], 0
    yield task


def _new_columns(steps: list[Pass], last: Header) -> dict[Organism, Organism]:
    """What became of each column. It keeps its place, unless a fix of the whole file took it elsewhere."""
    headers = [*(each.file.header or last for each in steps), last]
    columns = {each: each for each in headers[0].columns}
    for step, old, new in zip(steps, headers, headers[1:], strict=False):
        names = {each.name for each in old.columns} if step.whole_file else set()
        by_name = {each.name: each for each in new.columns if each.name in names}
        others = (each for each in new.columns if each.name not in names)
        became = {each: by_name.get(each.name) or next(others, None) for each in old.columns}
        columns = {first: now for first, each in columns.items() if (now := became.get(each))}
    return columns


def _under_new_names(file: File, columns: dict[Organism, Organism]) -> _Side:
    header = file.header
    assert header
    renamed = [Organism(columns.get(each, each).name, each.column) for each in header.columns]
    if not header.layout.has_records or all(old.name == new.name for old, new in columns.items()):
        return _Side(file, [columns.get(each, each).name for each in header.organisms])
    # A row names its representative rightly even while the header is wrong.
    own = header.with_columns(renamed, {})
    genomes = {each: genome for each in own.organisms if (genome := file.settings.genomes.get(each.name))}
    return _Side(replace(file, header=own, genomes=genomes), [each.name for each in own.organisms])


def _of_lines(context: _Context, pairs: list[Pair[Line]]) -> list[Change]:
    old, new = _entries(context.sides, pairs) if context.sides else ({}, {})
    changes = []
    for at, pair in enumerate(pairs):
        line, unexplained = pair.old and pair.old.number, dict.fromkeys(each[:2] for each in pair.applied)
        for label, name in context.labels.get(line or 0, ()):
            change = _change(line, "relabelled", pair.applied or context.whole_file)
            changes.append(change._replace(organism=name, sequence=label, new_sequence=name))
            unexplained = {}
        ours, theirs = old.get(at, {}), new.get(at, {})
        for organism in {**ours, **theirs}:
            for was, now in _matched(
                ours.get(organism, []), theirs.get(organism, []), _rebuilt_columns(pair)
            ):
                fixes = _responsible(pair.applied, was, now) or context.whole_file
                changes.append(_of_range(line, organism, was, now, fixes))
                unexplained = {key: None for key in unexplained if key not in [each[:2] for each in fixes]}
        changes += [_change(line, "edited", [Applied(*each)]) for each in unexplained]
    return changes


def _entries(sides: list[_Side], pairs: list[Pair[Line]]) -> list[dict[int, dict[str, list[_Entry]]]]:
    """For each side, the ranges by pair and by organism. Pairs whose ranges are the same are left out."""
    tracks, sums, tables = Numbering[tuple[str, str]](), np.zeros((2, len(pairs)), np.uint64), []
    of_sides = [each.old for each in pairs], [each.new for each in pairs]
    for (file, names), total, lines in zip(sides, sums, of_sides, strict=True):
        assert file.header
        rows = {at: line for at, line in enumerate(lines) if line and line.number > file.header.line.number}
        batch = Batch(file, list(rows.values()))
        ranges = batch.table.ranges
        chosen = choose_listed(batch)
        owners = (names[file.header.index_of(place.organism)] for place in ranges.places)
        own = tracks.of(zip(owners, sequence_names(batch), strict=True))[ranges.place_index[chosen]]
        numbers = [line.number for line in rows.values()]
        whose = np.array(list(rows), np.int64)[np.searchsorted(numbers, ranges.line_number[chosen])]
        of_tracks = mix_hash(np.zeros(len(own), np.uint64), own, own)
        np.add.at(total, whose, mix_hash(of_tracks, ranges.start[chosen], ranges.end[chosen]))
        tables.append((batch, chosen, whose, own))

    is_changed = (sums[0] != sums[1]) | np.array([bool(_rebuilt_columns(pair)) for pair in pairs], np.bool_)
    keys, entries = list(tracks), []
    for batch, chosen, whose, own in tables:
        differs, ranges = is_changed[whose], batch.table.ranges
        at = chosen[differs]
        columns = whose[differs], own[differs], ranges.start[at], ranges.end[at], ranges.column[at]
        by_pair = defaultdict[int, dict[str, list[_Entry]]](dict)
        regions = np.array(region_names(batch, at), object)
        for region, pair, track, start, end, column in zipped(regions, *columns):
            organism, sequence = keys[track]
            by_pair[pair].setdefault(organism, []).append(_Entry(Locus(sequence, start, end), region, column))
        entries.append(dict(by_pair))
    return entries


def _rebuilt_columns(pair: Pair[Line]) -> set[int]:
    return {column for fix in pair.applied if fix.rebuilds for column in fix.columns or ()}


def _matched(
    old: list[_Entry], new: list[_Entry], rebuilt: set[int]
) -> Iterator[tuple[_Entry | None, _Entry | None]]:
    """One organism's ranges in one line, but for those that stayed. A moved one keeps about its length."""
    changed, new = [], list(new)
    for was in old:
        same = next((entry for entry in new if entry.locus == was.locus), None)
        if same and was.column not in rebuilt:
            new.remove(same)
        else:
            changed.append(was)
    while changed and new and len(changed) != len(new):
        was, now = min(product(changed, new), key=lambda pair: abs(_length(pair[0]) - _length(pair[1])))
        yield changed.pop(changed.index(was)), new.pop(new.index(now))
    yield from zip_longest(changed, new)


def _length(entry: _Entry) -> int:
    return entry.locus.end - entry.locus.start


def _responsible(applied: list[Applied], *entries: _Entry | None) -> list[Applied]:
    """The fixes that touched its locus, or else any locus of its line."""
    columns = {entry.column for entry in entries if entry}
    own = [each for each in applied if each.columns is None or not columns.isdisjoint(each.columns)]
    return own or [each for each in applied if each.columns] or applied


def _of_range(
    line: int | None, organism: str, was: _Entry | None, now: _Entry | None, fixes: list[Applied]
) -> Change:
    if not (was and now):
        action = "removed" if was else "added" if line else "restored"
    elif any(fix.rebuilds and was.column in (fix.columns or ()) for fix in fixes):
        action = "rebuilt"
    elif was.locus[1:] == now.locus[1:]:
        action = "renamed"
    else:
        is_within = was.locus.start <= now.locus.start and now.locus.end <= was.locus.end
        action = "trimmed" if is_within else "moved"
    change = _change(line, action, fixes)._replace(organism=organism)
    if now:
        sequence, start, end = now.locus
        change = change._replace(region=now.region, new_sequence=sequence, new_start=start, new_end=end)
    return change._replace(region=was.region, **was.locus._asdict()) if was else change


def _change(line: int | None, action: str, fixes: list[Applied]) -> Change:
    causes = ",".join(dict.fromkeys(each.cause for each in fixes))
    return Change(line, action=action, cause=causes, safe=all(each.safe for each in fixes))
