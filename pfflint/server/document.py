"""An editor's text, checked."""

import io
import re

from pfflint.config.planner import Flags, Planner
from pfflint.engine.checker import check_stream
from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.outcome import Outcome
from pfflint.errors import PfflintError
from pfflint.fix.passes import CalledOffError, Pass

_SHOWN_PER_RULE = 200


class Document:
    """Genomes are left out: reading them at each keystroke would be too slow."""

    def __init__(self, path: str, text: str, plugins: tuple[str, ...]) -> None:
        self.text = text
        self.lines = re.split(r"\r\n?|\n", text)
        self._content = text.encode("utf-8", "surrogatepass")
        self.outcome = Outcome(path)
        try:
            # A new planner each time, so that a change to the configuration shows at once.
            planner = Planner(Flags(plugins=plugins, limit=_SHOWN_PER_RULE))
            if not planner.config_for(path).exclude.match(path):
                self.outcome = check_stream(io.BytesIO(self._content), planner.plan_for(path))
        except PfflintError as error:
            self.outcome.problems.append(str(error))
        self.diagnostics = list(self.outcome.diagnostics)

    def line(self, number: int) -> str:
        return self.lines[number - 1] if 1 <= number <= len(self.lines) else ""

    def mark_length(self, number: int) -> int:
        """1 if the editor counts a byte-order mark at the start of this line, which pfflint does not."""
        return int(number == 1 and self.text.startswith("\ufeff"))

    def after_whole_file_fix(self, diagnostic: Diagnostic) -> str | None:
        if not self.outcome.file or not self.outcome.file.is_complete:
            return None
        try:
            Pass(self.outcome.file, whole_file=diagnostic).write(
                io.BytesIO(self._content), fixed := io.BytesIO()
            )
            return fixed.getvalue().decode()
        except (CalledOffError, PfflintError, UnicodeError):
            return None
