"""Choose the fixes of the next pass, and keep out those that have done harm."""

from collections.abc import Iterator
from functools import partial

from pfflint.engine.result import FileResult, PendingFix
from pfflint.fix.passes import Pass


class FixChooser:
    """Knows which fixes of one file are still to be tried, and why the others are not."""

    def __init__(self) -> None:
        self.one_rule_per_pass = False
        """Once a pass has done harm, each takes one rule's fixes, so that the others are not blamed."""
        self.notes: dict[str, str] = {}
        """What the user is to be told. A later note on a rule replaces an earlier one."""
        self._refused_rules: set[str] = set()
        self._refused_lines: set[tuple[str, int]] = set()
        """Each rule and line in which that rule's fixes would do harm."""

    def propose_passes(self, result: FileResult) -> Iterator[Pass]:
        """Yield the passes to try. Each is an alternative, for when those before it change nothing.

        Safe edits come first, since they may show that a guess is not needed. A guess about the header comes
        next, since the labels decide how the rows are read. All edits come before a whole-file fix, since
        they may fix the lines that would call it off.
        """
        assert result.file
        one_rule_per_pass = self.one_rule_per_pass
        # There can be millions of fixes, so each stage reads them from disk anew when it is called.
        stages = (
            partial(self.list_safe_edits, result),
            partial(self._list_guesses, result, in_header=True),
            partial(self._list_guesses, result, in_header=False),
        )
        for list_fixes in stages:
            if one_rule_per_pass:
                for rule in dict.fromkeys(pending.rule for pending in list_fixes()):
                    yield Pass(result.file, _filter_by_rule(list_fixes(), rule))
            elif next(list_fixes(), None):
                yield Pass(result.file, list_fixes())

        for pending in result.pending_fixes:
            if pending.fix.lines:  # Those without lines are sorted first.
                break
            if pending.fix.is_whole_file and self._wants(pending):
                yield Pass(result.file, [pending])

    def list_safe_edits(self, result: FileResult) -> Iterator[PendingFix]:
        for pending in result.pending_fixes:
            if pending.fix.safe and pending.fix.lines and self._wants(pending):
                yield pending

    def add_note(self, note: str) -> None:
        self.notes[note] = note

    def call_off(self, step: Pass, why: str) -> None:
        """Give up all fixes of the rules in this pass."""
        for rule in step.rules:
            self._refused_rules.add(rule)
            self.notes[rule] = f"{rule} is not fixed, because {why}"

    def refuse(self, step: Pass, before: FileResult, new_errors: dict[int, str]) -> None:
        """Learn from a pass that has brought new errors, so that the next try differs.

        If it had several rules, they are tried one by one. If it had one, that rule's fixes in the harmed
        lines are left out. If it has none there, the harm came from afar, and all its fixes are given up.
        """
        self.one_rule_per_pass = True
        if len(step.rules) > 1:
            return
        (rule,) = step.rules
        first_line, broken_rule = next(iter(new_errors.items()))
        why = f"its fix would bring a new error into line {first_line}: {broken_rule}"

        harmed_lines: set[int] = set()
        for pending in _filter_by_rule(iter(before.pending_fixes), rule):
            if self._wants(pending):
                harmed_lines.update(line for line in pending.fix.lines if line in new_errors)
        if harmed_lines:
            self._refused_lines.update((rule, line) for line in harmed_lines)
            self.notes[rule] = f"{rule} is not fixed everywhere, because {why}"
        else:
            self.call_off(step, why)

    def forget_lines(self) -> None:
        """Forget which lines were refused, because the lines have new numbers. Trying finds them again."""
        self._refused_lines.clear()

    def _list_guesses(self, result: FileResult, *, in_header: bool) -> Iterator[PendingFix]:
        """Yield the unsafe edits: either those that touch the header, or the others."""
        assert result.file
        header_line = result.file.header.line.number if result.file.header else 0
        for pending in result.pending_fixes:
            if pending.fix.safe or not pending.fix.lines:
                continue
            touches_header = header_line in pending.fix.lines
            if touches_header == in_header and self._wants(pending):
                yield pending

    def _wants(self, pending: PendingFix) -> bool:
        if pending.rule in self._refused_rules:
            return False
        if not self._refused_lines:
            return True
        return not any((pending.rule, line) in self._refused_lines for line in pending.fix.lines)


def _filter_by_rule(pending_fixes: Iterator[PendingFix], rule: str) -> Iterator[PendingFix]:
    return (pending for pending in pending_fixes if pending.rule == rule)
