"""The report as one HTML page that needs no network."""

from importlib.resources import files
from itertools import takewhile
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from pfflint.engine.diagnostics import in_file_order
from pfflint.engine.result import FileResult
from pfflint.report.fixes import fix_entries
from pfflint.report.overview import about_genomes, about_syri, entries, next_command, row_count, untried_fixes
from pfflint.report.page.findings import listed_findings, unlisted_sequences
from pfflint.report.page.genome_map import columns_of_marks, genome_map
from pfflint.report.page.label_matrix import label_matrix
from pfflint.report.page.outliers import outliers, percent
from pfflint.report.page.places import layout_of
from pfflint.report.page.samples import evidence_shown, samples_of
from pfflint.report.reporter import Reporter
from pfflint.report.summary import verdict
from pfflint.syntax.file import File
from pfflint.version import VERSION
from pfflint.wording import counted, in_bases, listed, printable, short


class PageReporter(Reporter):
    def start(self) -> None:
        self._templates = Environment(
            loader=PackageLoader(__name__, ""),
            autoescape=True,
            undefined=StrictUndefined,
            finalize=_harmless,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._templates.filters |= {
            "bases": in_bases,
            "counted": counted,
            "listed": listed,
            "short": short,
            "percent": percent,
            "shortened": _shortened,
        }
        self._sections: list[dict[str, Any]] = []

    def add(self, result: FileResult) -> None:
        if not (file := result.file):
            return
        section: dict[str, Any] = {
            "id": f"file-{len(self._sections) + 1}",
            "name": result.name,
            "state": self._state(result, file),
            "verdict": verdict(result),
        }
        callset, findings = result.callset, listed_findings(result)
        drawn = None
        samples = []
        gaps = {}
        marks = {}
        if callset and callset.header.columns:
            layout = layout_of(callset)
            drawn = genome_map(callset, layout, result.positions)
            samples = samples_of(callset, result.cause_summaries.values())
            findings += unlisted_sequences(layout, result, findings, self.catalogue.rules)
            findings.sort(key=in_file_order)
            gaps = layout.gap_loci([each.line for each in findings])
            marks = columns_of_marks(drawn, layout, result.positions, findings)
        sample_names = sorted({name for finding in findings for name in finding.organisms})
        rules = self.catalogue.rules
        about_width = [finding for finding in findings if rules[finding.rule].topic == "row-width"]
        untried = {result.name: untried_fixes(result, self.style.tried)}
        html = self._templates.get_template("callset.html").render(
            **section,
            result=result,
            headline=verdict(result, len(result.cause_summaries)),
            command=next_command(untried, self.style),
            facts=f"{self.summary.files[-1].layout}, {row_count(file)}",
            genomes=about_genomes(file),
            checked=self.summary.files[-1],
            syri=about_syri(file),
            problems=entries(result, self.catalogue, self.style.tried),
            fixes=fix_entries(result.fixes),
            map=drawn,
            outliers=list(outliers(drawn, file, about_width)) if drawn else [],
            labels_are_doubted=any(rules[name].topic == "label-order" for name, _ in result.counts),
            labels=label_matrix(file),
            samples=samples,
            evidence=evidence_shown(file),
            findings=findings,
            gaps=gaps,
            marks=marks,
            sample_numbers={name: number for number, name in enumerate(sample_names)},
        )
        self._sections.append({**section, "html": Markup(html)})

    def finish(self) -> None:
        style, *scripts = (
            Markup(files(__name__).joinpath(name).read_text("utf-8"))
            for name in ("page.css", "filters.js", "sorting.js")
        )
        page = self._templates.get_template("page.html").render(
            summary=self.summary, sections=self._sections, version=VERSION, style=style, scripts=scripts
        )
        # Standard output may have any encoding.
        self.out.write(page.encode("ascii", "xmlcharrefreplace").decode() + "\n")

    def _state(self, result: FileResult, file: File) -> str:
        if result.count("error") or result.problems or not file.is_complete:
            return "error"
        return "warning" if result.counts else "clean"


def _harmless(value: object) -> object:
    is_users_text = isinstance(value, str) and not isinstance(value, Markup)
    return printable(str(value).replace("\t", "⇥")) if is_users_text else value


def _shortened(names: list[str], most: int) -> list[tuple[str, str]]:
    """Each name, with a form that fits. Long names first lose the start that they share."""
    long = [each for each in names if len(each) > most]
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*long, strict=False))
    shared = len(list(alike)) if len(long) > 1 else 0

    def fitted(name: str) -> str:
        name = f"…{name[min(shared, len(name) - most + 1) :]}" if shared > 1 else name
        return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"

    return [(name, fitted(name) if name in long else name) for name in names]
