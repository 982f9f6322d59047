"""JUnit XML: a suite for each file, and a case for each finding. A case fails if the run does for it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from xml.etree.ElementTree import Element, SubElement, tostring

from pfflint.engine.diagnostics import Diagnostic, in_file_order
from pfflint.engine.result import FileResult
from pfflint.report.reporter import Reporter, join_message_and_help
from pfflint.source.paths import relative
from pfflint.wording import printable


class _UniqueNames:
    """Numbers the repeats of a name, since GitLab keeps only one case of each name."""

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter()

    def make_unique(self, name: str) -> str:
        # Older versions of GitLab tell names apart only by letters and digits.
        key = re.sub("[^0-9A-Za-z]", "-", name)
        self._uses[key] += 1
        if self._uses[key] == 1:
            return name
        return self.make_unique(f"{name} ({self._uses[key]})")


class JunitReporter(Reporter):
    def start(self) -> None:
        self._class_name_by_path: dict[str, str] = {}
        self._class_names = _UniqueNames()
        self.out.write('<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="pfflint">\n')

    def add(self, result: FileResult) -> None:
        if not result.file or (result.problems and not result.shown):
            return
        properties = Element("properties")
        SubElement(properties, "property", name="dialect", value=result.file.dialect or "")
        SubElement(properties, "property", name="coordinates", value=result.file.convention.value)
        cases = self._make_cases(result) if result.shown else [self._make_case(result.name, "no findings")]
        self._write_suite(
            printable(result.name),
            chain([properties], cases),
            tests=result.shown or 1,
            failures=sum(map(self._is_failure, result.diagnostics)),
            errors=0,
        )

    def finish(self) -> None:
        cases = []
        case_names = _UniqueNames()
        for problem in self.summary.problems:
            text = printable(problem.message)
            case = self._make_case(problem.path, case_names.make_unique(text))
            # GitLab shows the text, and not the attribute.
            SubElement(case, "error", message=text).text = text
            cases.append(case)
        if cases:
            self._write_suite("pfflint", cases, tests=len(cases), failures=0, errors=len(cases))
        self.out.write("</testsuites>\n")

    def _is_failure(self, finding: Diagnostic) -> bool:
        return finding.severity == "error" or self.style.strict

    def _make_cases(self, result: FileResult) -> Iterator[Element]:
        # Only the findings of one rule at one position can have the same name.
        for _, findings in groupby(result.diagnostics, in_file_order):
            case_names = _UniqueNames()
            for finding in findings:
                position = f"{finding.line}:{finding.column}"
                name = case_names.make_unique(f"{finding.code} {finding.rule} at {position}")
                case = self._make_case(result.name, name)
                if self._is_failure(finding):
                    detail = SubElement(case, "failure", type=finding.severity, message=finding.message)
                else:
                    detail = SubElement(case, "system-out")
                message = join_message_and_help(finding)
                detail.text = f"{printable(result.name)}:{position}: {finding.severity}: {message}"
                yield case

    def _make_case(self, path: str | None, name: str) -> Element:
        if not path:
            return Element("testcase", classname="pfflint", name=name)
        path = printable(relative(path))
        if path not in self._class_name_by_path:
            # Jenkins takes what follows the last dot for the class, and the rest for its package.
            class_name = f"pfflint.{path.replace('.', '_')}"
            self._class_name_by_path[path] = self._class_names.make_unique(class_name)
        return Element("testcase", classname=self._class_name_by_path[path], name=name, file=path)

    def _write_suite(
        self, name: str, children: Iterable[Element], *, tests: int, failures: int, errors: int
    ) -> None:
        """Write a suite one child at a time, so that they need not all be held."""
        suite = Element("testsuite", name=name, tests=str(tests), failures=str(failures), errors=str(errors))
        opening_tag = _as_xml(suite).removesuffix(" />") + ">"
        self.out.write(f"{opening_tag}\n")
        self.out.writelines(f"{_as_xml(child)}\n" for child in children)
        self.out.write("</testsuite>\n")


def _as_xml(element: Element) -> str:
    return tostring(element, "unicode").encode("ascii", "xmlcharrefreplace").decode()
