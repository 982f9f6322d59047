"""Try the fix of one finding on a text in memory, under the same guard as `--fix`."""

import io
from functools import cached_property

from pfflint.engine.checker import check_stream
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.plan import Plan
from pfflint.engine.result import FileResult, PendingFix
from pfflint.errors import PfflintError
from pfflint.fix.guard import find_new_errors, with_all_errors
from pfflint.fix.passes import CalledOffError, Pass
from pfflint.syntax.file import File


class SingleFixes:
    """Applies one fix at a time to the same text. `file` is what the check of that text has settled."""

    def __init__(self, content: bytes, plan: Plan, file: File) -> None:
        self._content = content
        self._plan = with_all_errors(plan)._replace(limit=1)
        self._file = file

    def apply(self, diagnostic: Diagnostic) -> bytes:
        """Return the text after a fix that `try_out` has let through."""
        return self._write(self._make_pass(diagnostic)).getvalue()

    def try_out(self, diagnostic: Diagnostic) -> bytes | None:
        """Return the text after a fix. None if the fix fails, changes nothing or brings a new error."""
        try:
            return self._try_out(self._make_pass(diagnostic))
        except (CalledOffError, PfflintError, UnicodeError):
            return None

    @cached_property
    def _before(self) -> FileResult:
        return check_stream(io.BytesIO(self._content), self._plan)

    def _try_out(self, step: Pass) -> bytes | None:
        before = self._before
        if not before.file or not before.file.is_complete:
            return None
        draft = self._write(step)
        if draft.getvalue() == self._content:
            return None
        after = check_stream(draft, self._plan)
        if not after.is_whole:
            return None
        new_errors = find_new_errors(io.BytesIO(self._content), before, draft, after, step, self._plan)
        return None if new_errors else draft.getvalue()

    def _make_pass(self, diagnostic: Diagnostic) -> Pass:
        assert diagnostic.fix
        return Pass(self._file, [PendingFix(diagnostic.rule, diagnostic.cause, diagnostic.fix)])

    def _write(self, step: Pass) -> io.BytesIO:
        draft = io.BytesIO()
        step.write(io.BytesIO(self._content), draft)
        draft.seek(0)
        return draft
