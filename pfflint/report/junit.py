"""JUnit XML: a suite for each file, and a case for each finding. A case fails if the run does for it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, tostring

from pfflint.engine.diagnostics import Diagnostic, in_file_order
from pfflint.engine.result import FileResult
from pfflint.report.reporter import Reporter, full_message
from pfflint.source.paths import relative
from pfflint.wording import printable


class _Names:
    """GitLab keeps one case of each name. Older versions tell names apart only by letters and digits."""

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter()

    def unique(self, name: str) -> str:
        key = re.sub("[^0-9A-Za-z]", "-", name)
        self._uses[key] += 1
        return name if self._uses[key] == 1 else self.unique(f"{name} ({self._uses[key]})")


class JunitReporter(Reporter):
    def start(self) -> None:
        self._classes: dict[str, str] = {}
        self._class_names = _Names()
        self.out.write('<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="pfflint">\n')

    def add(self, result: FileResult) -> None:
        if not result.file or (result.problems and not result.shown):
            return
        name = printable(result.name)
        properties = Element("properties")
        SubElement(properties, "property", name="dialect", value=result.file.dialect or "")
        SubElement(properties, "property", name="coordinates", value=result.file.convention.value)
        failures = sum(map(self._fails, result.diagnostics))
        cases: Iterable[Element] = self._cases(result)
        if not result.shown:
            cases = [self._case(result.name, "no findings")]
        self._suite(name, [[properties], cases], tests=result.shown or 1, failures=failures, errors=0)

    def finish(self) -> None:
        cases, names = [], _Names()
        for path, message in self.summary.problems:
            text = printable(message)
            cases.append(self._case(path, names.unique(text)))
            # GitLab shows the text, and not the attribute.
            SubElement(cases[-1], "error", message=text).text = text
        if cases:
            self._suite("pfflint", [cases], tests=len(cases), failures=0, errors=len(cases))
        self.out.write("</testsuites>\n")

    def _fails(self, each: Diagnostic) -> bool:
        return each.severity == "error" or self.style.strict

    def _cases(self, result: FileResult) -> Iterator[Element]:
        for _, at_one_place in groupby(result.diagnostics, in_file_order):
            names = _Names()
            for each in at_one_place:
                place = f"{each.line}:{each.column}"
                case = self._case(result.name, names.unique(f"{each.code} {each.rule} at {place}"))
                if self._fails(each):
                    detail = SubElement(case, "failure", type=each.severity, message=each.message)
                else:
                    detail = SubElement(case, "system-out")
                detail.text = f"{printable(result.name)}:{place}: {each.severity}: {full_message(each)}"
                yield case

    def _case(self, path: str | None, name: str) -> Element:
        if not path:
            return Element("testcase", classname="pfflint", name=name)
        file = printable(relative(path))
        if file not in self._classes:
            # Jenkins takes what follows the last dot for the class, and the rest for its package.
            self._classes[file] = self._class_names.unique(f"pfflint.{file.replace('.', '_')}")
        return Element("testcase", classname=self._classes[file], name=name, file=file)

    def _suite(self, name: str, groups: list[Iterable[Element]], **counts: int) -> None:
        suite = Element("testsuite", {"name": name, **{key: str(count) for key, count in counts.items()}})
        self.out.write(_xml(suite).removesuffix(" />") + ">\n")
        self.out.writelines(f"{_xml(element)}\n" for group in groups for element in group)
        self.out.write("</testsuite>\n")


def _xml(element: Element) -> str:
    return tostring(element, "unicode").encode("ascii", "xmlcharrefreplace").decode()
