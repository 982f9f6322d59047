"""JUnit XML: a suite for each file, and a case for each finding. A case fails if the run does for it."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, tostring

from pfflint.engine.diagnostics import Diagnostic
from pfflint.engine.outcome import Outcome
from pfflint.report.reporter import Reporter, full_message
from pfflint.wording import printable


class JunitReporter(Reporter):
    def start(self) -> None:
        self.out.write('<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="pfflint">\n')

    def add(self, outcome: Outcome) -> None:
        if not outcome.file or (outcome.problems and not outcome.shown):
            return
        name = printable(outcome.name)
        properties = Element("properties")
        SubElement(properties, "property", name="dialect", value=outcome.file.dialect or "")
        SubElement(properties, "property", name="coordinates", value=outcome.file.convention.value)
        failures = sum(map(self._fails, outcome.diagnostics))
        cases: Iterable[Element] = (self._case(name, each) for each in outcome.diagnostics)
        if not outcome.shown:
            cases = [Element("testcase", classname=name, name="no findings")]
        self._suite(name, [[properties], cases], tests=outcome.shown or 1, failures=failures, errors=0)

    def finish(self) -> None:
        cases = []
        for path, message in self.summary.problems:
            cases.append(Element("testcase", classname=printable(path or "pfflint"), name=printable(message)))
            SubElement(cases[-1], "error", message=printable(message))
        if cases:
            self._suite("pfflint", [cases], tests=len(cases), failures=0, errors=len(cases))
        self.out.write("</testsuites>\n")

    def _fails(self, each: Diagnostic) -> bool:
        return each.severity == "error" or self.style.strict

    def _case(self, path: str, each: Diagnostic) -> Element:
        place = f"{each.line}:{each.column}"
        case = Element("testcase", classname=path, name=f"{each.code} {each.rule} at {place}", file=path)
        if self._fails(each):
            detail = SubElement(case, "failure", type=each.severity, message=each.message)
        else:
            detail = SubElement(case, "system-out")
        detail.text = f"{path}:{place}: {each.severity}: {full_message(each)}"
        return case

    def _suite(self, name: str, groups: list[Iterable[Element]], **counts: int) -> None:
        suite = Element("testsuite", {"name": name, **{key: str(count) for key, count in counts.items()}})
        self.out.write(_xml(suite).removesuffix(" />") + ">\n")
        self.out.writelines(f"{_xml(element)}\n" for group in groups for element in group)
        self.out.write("</testsuite>\n")


def _xml(element: Element) -> str:
    return tostring(element, "unicode").encode("ascii", "xmlcharrefreplace").decode()
