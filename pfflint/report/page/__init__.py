"""The report as one HTML page that needs no network.

`page.html` is the frame, and `callset.html` the section of one file. The modules work out what those show.
"""

import os
from importlib.resources import files
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from pfflint.engine.diagnostics import in_file_order
from pfflint.engine.result import FileResult
from pfflint.report.comparisons import describe_genome_comparison, describe_syri_comparison
from pfflint.report.fixes import list_fixes
from pfflint.report.next_command import find_untried_for_file, suggest_command
from pfflint.report.overview import describe_contents, list_causes
from pfflint.report.page.findings import choose_findings, make_brief_findings
from pfflint.report.page.genome_map import draw_map, find_mark_columns
from pfflint.report.page.label_matrix import draw_label_matrix
from pfflint.report.page.outliers import find_outliers, format_percent
from pfflint.report.page.placement import place_rows
from pfflint.report.page.samples import choose_evidence_columns, total_by_sample
from pfflint.report.reporter import Reporter
from pfflint.report.summary import describe_totals
from pfflint.syntax.file import File
from pfflint.version import VERSION
from pfflint.wording import counted, in_bases, listed, printable, short


class _Section(NamedTuple):
    """The part of the page that is about one file."""

    id: str
    name: str
    state: str
    verdict: str
    html: Markup


class PageReporter(Reporter):
    def start(self) -> None:
        self._templates = Environment(
            loader=PackageLoader(__name__, ""),
            autoescape=True,
            undefined=StrictUndefined,
            finalize=_make_printable,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._templates.filters |= {
            "bases": in_bases,
            "counted": counted,
            "listed": listed,
            "short": short,
            "percent": format_percent,
            "shortened": _shorten_names,
        }
        self._sections: list[_Section] = []

    def add(self, result: FileResult) -> None:
        file = result.file
        if not file:
            return
        section_id = f"file-{len(self._sections) + 1}"
        state = _judge_state(result, file)
        html = self._templates.get_template("callset.html").render(
            id=section_id,
            name=result.name,
            state=state,
            result=result,
            **self._prepare_overview(result, file),
            **self._prepare_map_and_findings(result, file),
        )
        self._sections.append(_Section(section_id, result.name, state, describe_totals(result), Markup(html)))

    def finish(self) -> None:
        page = self._templates.get_template("page.html").render(
            summary=self.summary,
            sections=self._sections,
            version=VERSION,
            style=_read_asset("page.css"),
            scripts=[_read_asset("filters.js"), _read_asset("sorting.js")],
        )
        # Standard output may have any encoding.
        self.out.write(page.encode("ascii", "xmlcharrefreplace").decode() + "\n")

    def _prepare_overview(self, result: FileResult, file: File) -> dict[str, Any]:
        """Return the template's values that need no columns of the callset."""
        rules = self.catalogue.rules
        untried = find_untried_for_file(result, self.style.tried_fixes)
        return {
            "headline": describe_totals(result, len(result.cause_summaries)),
            "command": suggest_command({result.name: untried}, self.style),
            "facts": describe_contents(file),
            "genomes": describe_genome_comparison(file),
            "syri": describe_syri_comparison(file),
            "checked": self.summary.files[-1],
            "causes": list_causes(result, self.catalogue, self.style.tried_fixes),
            "fixes": list_fixes(result.fixes),
            "labels_are_doubted": any(rules[name].topic == "label-order" for name, _ in result.counts),
            "labels": draw_label_matrix(file),
            "evidence": choose_evidence_columns(file),
        }

    def _prepare_map_and_findings(self, result: FileResult, file: File) -> dict[str, Any]:
        """Return the template's values for the map, the table of samples and the list of findings."""
        rules = self.catalogue.rules
        callset = result.callset
        findings = choose_findings(result)
        values: dict[str, Any] = {"map": None, "samples": [], "gaps": {}, "marks": {}, "outliers": []}
        if callset and callset.header.columns:
            placement = place_rows(callset)
            genome_map = draw_map(callset, placement, result.positions)
            findings += make_brief_findings(placement, result, findings, rules)
            findings.sort(key=in_file_order)
            width_findings = [finding for finding in findings if rules[finding.rule].topic == "row-width"]
            values = {
                "map": genome_map,
                "samples": total_by_sample(callset, result.cause_summaries.values()),
                "gaps": placement.find_gap_loci([finding.line for finding in findings]),
                "marks": find_mark_columns(genome_map, placement, result.positions, findings),
                "outliers": list(find_outliers(genome_map, file, width_findings)),
            }
        sample_names = sorted({name for finding in findings for name in finding.organisms})
        sample_numbers = {name: number for number, name in enumerate(sample_names)}
        return {**values, "findings": findings, "sample_numbers": sample_numbers}


def _judge_state(result: FileResult, file: File) -> str:
    """Return the CSS class that gives a file's verdict its colour."""
    if result.count("error") or result.problems or not file.is_complete:
        return "error"
    return "warning" if result.counts else "clean"


def _read_asset(name: str) -> Markup:
    return Markup(files(__name__).joinpath(name).read_text("utf-8"))


def _make_printable(value: object) -> object:
    """Make the tabs and control characters of a user's text visible. All values of a template pass here."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return printable(value.replace("\t", "⇥"))
    return value


def _shorten_names(names: list[str], room: int) -> list[tuple[str, str]]:
    """Pair each name with a form that has at most `room` characters."""
    long_names = [name for name in names if len(name) > room]
    shared_start = os.path.commonprefix(long_names)  # noqa: RUF071
    shared_length = len(shared_start) if len(long_names) > 1 else 0
    return [(name, _shorten_name(name, room, shared_length)) for name in names]


def _shorten_name(name: str, room: int, shared_length: int) -> str:
    """Cut from a long name first the start that it shares with the others, and then its middle."""
    if len(name) <= room:
        return name
    if shared_length > 1:
        excess = len(name) + len("…") - room
        name = "…" + name[min(shared_length, excess) :]
    if len(name) <= room:
        return name
    head_length = room // 2
    tail_length = head_length - len("…")
    return f"{name[:head_length]}…{name[-tail_length:]}"
