"""The HTML report, mostly as real Chromium shows it."""

import json
import os
import re
import shutil
import subprocess
from base64 import b64decode

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.common.print_page_options import PrintOptions
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from tests.gaps import WRONG
from tests.helpers import ANN, BED, GOOD, PSF, PSF_ABC, many_rows, reverse_complement
from tests.populations import Population
from tests.syri import Project

CALLSET = PSF + (
    "c⇥1⇥1000⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-1000,900=100X⇥c:1-999,1000=\n"
    "c⇥1001⇥2000⇥MERASYN2⇥ref⇥.⇥.⇥.⇥c:1001-2000,500=500=⇥.\n"
    "c⇥3001⇥4000⇥CORESYN3⇥ref⇥.⇥.⇥.⇥c:3001-3999,1000=⇥c:3001-4000,1000=\n"
    "d⇥1⇥2000⇥CORESYN4⇥ref⇥.⇥.⇥.⇥d:1-2000,1000=1000=⇥d:1-2000,2000=\n"
)
# The CIGAR of B is too short, in a region that only A and B share.
REALIGNED = {
    "psf": PSF + "c⇥1⇥100⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-100⇥c:1-100\n"
    ".⇥.⇥.⇥MERASYN1⇥A⇥c⇥101⇥109⇥c:101-109⇥c:101-110,9=\n"
    "c⇥301⇥400⇥CORESYN2⇥ref⇥.⇥.⇥.⇥c:301-400⇥c:301-400\n",
    "bed": BED + "c⇥1⇥100⇥CORESYN1⇥c:1-100,ref⇥c:1-100,ref\n"
    "c⇥101⇥101⇥MERASYN1-2⇥c:101-109,A;c:121-130,A⇥c:101-110,A,9=;c:121-130,A\n"
    "c⇥301⇥400⇥CORESYN2⇥c:301-400,ref⇥c:301-400,ref\n",
    "ann": ANN + "SYN⇥c:x:1-100⇥c:x:1-100,100=⇥c:x:1-100,100=\n"
    "SYN⇥A:c:x:101-109⇥.⇥c:x:101-110,9=\n"
    "SYN⇥c:x:301-400⇥c:x:301-400,100=⇥c:x:301-400,100=\n",
}
SAMPLE_NAMES = "return [...document.querySelectorAll('tbody th')].map(cell => cell.innerText).join(' ')"
# What is drawn at a share of a panel's length, in one of three lanes.
DRAWN_AT = """
const [sequence, share, lane] = arguments;
const target = document.querySelector(`.target[data-sequence="${sequence}"]`);
target.scrollIntoView({block: "center"});
const box = target.getBoundingClientRect();
const [x, y] = [box.left + share * box.width, box.top + (lane + 0.5) / 3 * box.height];
const top = document.elementsFromPoint(x, y).find(node => node.tagName === "path");
return (top.closest(".marks, .gaps") ?? top).getAttribute("class");
"""


@pytest.fixture(scope="module")
def browser():
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = ["headless", "window-size=1200,900", "disable-dev-shm-usage", "disable-background-networking"]
    # Chromium's sandbox refuses to run as root.
    if os.geteuid() == 0:
        flags.append("no-sandbox")
    for flag in flags:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


@pytest.fixture
def show(folder, browser):
    """Give a function that opens a callset's page. That page must log nothing and fetch nothing."""
    page = folder.path / "page.html"

    def show(text, *flags):
        folder.write("calls.psf", text)
        folder.run("--format", "html", "--output", page, *flags)
        browser.get_log("performance")
        browser.get(page.as_uri())

    yield show
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = [
        event["params"]["request"] for event in events if event["method"] == "Network.requestWillBeSent"
    ]
    urls = {request["url"] for request in requests}
    assert {url for url in urls if not url.startswith("data:")} == {page.as_uri()}


def texts(browser, selector):
    """Return the text of each visible element that fits the selector."""
    elements = browser.find_elements(By.CSS_SELECTOR, selector)
    return [element.text for element in elements if element.is_displayed()]


def listed_lines(browser):
    return [int(re.search(r"line (\d+)", text)[1]) for text in texts(browser, ".findings li")]


def test_the_verdict_and_the_problems_come_first(browser, show):
    show(CALLSET)
    assert texts(browser, ".headline") == ["2 errors and 2 warnings, from 2 causes"]
    assert texts(browser, ".problems strong + code") == ["cigar-query-length", "cigar-form"]
    assert texts(browser, ".remedy") == ["All these findings have a safe fix (--fix)."]
    assert texts(browser, ".command") == ["pfflint calls.psf --fix-to calls.fixed.psf"]


def test_the_map_draws_synteny_and_findings_where_they_lie(browser, show):
    show(CALLSET)
    shares = (0.05, 0.125, 0.3, 0.375, 0.6, 0.875)
    drawn = [[browser.execute_script(DRAWN_AT, "c", share, lane) for share in shares] for lane in range(3)]
    assert drawn == [
        ["core", "core", "partial", "partial", "none", "core"],
        ["core", "core", "partial", "marks warning", "none", "marks error"],
        ["core", "marks error", "none", "none", "none", "core"],
    ]


def test_the_table_of_samples_sorts_by_number_and_by_name(browser, show):
    show(CALLSET)
    assert texts(browser, "tbody tr") == [
        "ref 5.0 kb \N{EN DASH} \N{EN DASH} 4 0 0",
        "A 5.0 kb 0 bases 98.00% 4 1 2",
        "B 4.0 kb 1.0 kb 100.00% 3 1 0",
    ]
    assert texts(browser, ".most") == ["Without B, the core would grow by 1.0 kb."]
    buttons = browser.find_elements(By.CSS_SELECTOR, "thead button")
    for column, names in (2, "B A ref"), (2, "A B ref"), (3, "B A ref"), (0, "A B ref"):
        browser.execute_script("arguments[0].click()", buttons[column])
        assert browser.execute_script(SAMPLE_NAMES) == names


def test_a_realigned_region_is_drawn_between_its_core_rows(browser, show):
    show(REALIGNED["psf"])
    places = [(0.5, 1), (0.5, 2), (0.3, 0.3), (0.3, 1.3), (0.7, 2.3), (0.2, 2.3), (0.8, 2.3)]
    drawn = [browser.execute_script(DRAWN_AT, "c", *place) for place in places]
    assert drawn == ["none", "marks error", "none", "gaps realigned", "gaps realigned", "core", "core"]
    target = browser.find_element(By.CSS_SELECTOR, ".target")
    ActionChains(browser).move_to_element_with_offset(target, 0, target.rect["height"] / 3).click().perform()
    assert listed_lines(browser) == [3]


def realigned_places(folder, text, *flags):
    """Return where the page draws realigned regions, and whether it says that one has no place."""
    page = folder.run("--format", "html", *flags, "-", stdin=text).out
    return set(re.findall(r"realigned, drawn at (\S+?)[ <]", page)), "no place on the reference" in page


@pytest.mark.parametrize("dialect", ["ann", "bed"])
def test_the_older_dialects_have_their_realigned_regions_placed(folder, dialect):
    assert realigned_places(folder, REALIGNED[dialect]) == ({"c:101-300"}, False)


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("c", ".⇥c:101-110,9=", ({"c:101-150"}, False)),
        ("d", "d:101-110,10=", ({"d:1-300"}, False)),
        ("e", ".⇥e:101-110,9=", (set(), True)),
    ],
)
def test_between_two_sequences_its_name_places_a_realigned_region(folder, name, cells, expected):
    rows = (
        "c⇥1⇥100⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-100⇥c:1-100\nc⇥141⇥150⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:141-150⇥.\n"
        f".⇥.⇥.⇥MERASYN2⇥A⇥{name}⇥101⇥110⇥{cells}\nd⇥301⇥400⇥CORESYN1⇥ref⇥.⇥.⇥.⇥d:301-400⇥d:301-400\n"
    )
    assert realigned_places(folder, PSF + rows) == expected


def test_the_core_rows_may_lie_in_other_blocks(folder):
    header, first, region, last = REALIGNED["psf"].splitlines(keepends=True)
    filler = f"#{'.' * 600_000}\n" * 4
    text = filler.join([header + first, region, last])
    assert realigned_places(folder, text, "--ignore=comment-line") == ({"c:101-300"}, False)


def test_a_flipped_genome_is_striped_and_named(folder, browser, show):
    population = Population(folder, "AB")
    callset = population.callset("AB")
    population.bases["B"] = reverse_complement(population.bases["B"])
    show(callset, *population.flags())
    drawn = [browser.execute_script(DRAWN_AT, "c", 0.6, lane) for lane in range(3)]
    assert drawn == ["core", "core", "contradicted"]
    assert texts(browser, "figcaption") == ["c 1.2 kb, rows cover 100% · reverse-complemented in B"]
    assert texts(browser, ".outliers strong") == ["The genomes contradict most of the synteny on c in B."]
    # Ranges, confirmed, contradicted, errors and warnings.
    assert [text.split()[-5:] for text in texts(browser, "tbody tr")[1:]] == [list("66000"), list("60610")]


@pytest.mark.parametrize(("first", "words"), [(1, "rows cover 100%"), (2, "rows cover over 99%")])
def test_rows_are_said_to_cover_all_only_if_they_do(folder, first, words):
    row = f"c⇥{first}⇥10007⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:{first}-10007⇥c:{first}-10007\n"
    assert words in folder.run("--format", "html", "-", stdin=PSF + row).out


@pytest.mark.parametrize(("core", "is_named"), [(50, True), (400, False)])
def test_a_nearly_empty_chromosome_is_named_with_its_sample(folder, core, is_named):
    rows = (
        f"c⇥1⇥{core}⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-{core}⇥c:1-{core}\n"
        f"c⇥{core + 1}⇥1000⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:{core + 1}-1000⇥.\n"
    )
    page = folder.run("--format", "html", "-", stdin=PSF.replace("A⇥B", "C⇥B<i>") + rows).out
    headline = (
        "c is nearly empty in B&lt;i&gt;.</strong> Synteny covers 5% of the sequence there, "
        "and typically 100%"
    )
    assert (headline in page) == is_named
    assert ("nearly empty" in page) == is_named
    # C before B is not sorted, so the labels are in doubt.
    assert "these names may be wrong" in page


def test_the_filters_combine_and_reset(browser, show):
    show(CALLSET)
    for name, value, lines in (
        ("sample", "A", [3, 4, 5]),
        ("rule", "cigar-form", [3, 5]),
        ("sequence", "d", [5]),
    ):
        Select(browser.find_element(By.NAME, name)).select_by_value(value)
        assert listed_lines(browser) == lines
    assert texts(browser, "output") == ["1 of 4 shown, rule cigar-form, sample A, sequence d"]
    browser.find_element(By.CSS_SELECTOR, ".filters button").click()
    assert listed_lines(browser) == [2, 3, 4, 5]


def test_the_filters_work_from_the_keyboard(browser, show):
    show(CALLSET)
    for _ in range(20):
        if browser.switch_to.active_element.get_attribute("name") != "sample":
            ActionChains(browser).send_keys(Keys.TAB).perform()
    ActionChains(browser).send_keys("B").perform()
    assert listed_lines(browser) == [2]


@pytest.mark.parametrize(("share", "lane", "lines"), [(0.875, 1, [4]), (0.875, 2, []), (0.1, 0, [2])])
def test_a_click_on_the_map_lists_the_findings_there(browser, show, share, lane, lines):
    show(CALLSET)
    target = browser.find_element(By.CSS_SELECTOR, ".target[data-sequence=c]")
    x = (share - 0.5) * target.rect["width"]
    y = (lane - 1) / 3 * target.rect["height"]
    ActionChains(browser).move_to_element_with_offset(target, x, y).click().perform()
    assert listed_lines(browser) == lines


def test_without_javascript_only_the_filters_are_missing(browser, show):
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    show(CALLSET)
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})
    assert texts(browser, "form") == []
    assert len(texts(browser, "figure")) == 2
    assert listed_lines(browser) == [2, 3, 4, 5]


def test_names_stay_text(browser, show):
    sample = "'\"><img/src=x>"
    sequence = "</script><b>&amp"
    show(f"#ANN⇥ref⇥{sample}\nSYN⇥{sequence}:x:1-10⇥{sequence}:x:1-9,10=\n")
    assert browser.find_elements(By.CSS_SELECTOR, "img, b") == []
    assert texts(browser, "tbody th") == ["ref", sample]
    assert texts(browser, "figcaption strong") == [sequence]
    Select(browser.find_element(By.NAME, "sample")).select_by_index(1)
    assert 2 in listed_lines(browser)


def test_a_swap_is_shown_and_comes_first(folder, browser, show):
    population = Population(folder)
    show(population.callset("BACD", "ABCD"), *population.flags())
    assert texts(browser, ".problems strong + code")[0] == "header-sample-mismatch"
    assert texts(browser, ".labels .starts.wrong") == ["holds B", "holds A"]
    percentages = [int(text.removesuffix("%")) for text in texts(browser, ".share")]
    shares = [percentages[start : start + 4] for start in (0, 4, 8, 12)]
    assert [row.index(100) for row in shares] == [1, 0, 2, 3]
    assert "1 finding has no place on the reference." in texts(browser, ".map p strong")


def test_the_genome_gives_the_true_lengths(folder, browser, show):
    folder.write("ref.sizes", "1⇥1000\n2⇥500\n")
    show(GOOD, "--genome", "ref=ref.sizes")
    assert texts(browser, ".sparse") == ["Rows cover only 1% of 1, 0% of 2."]
    assert texts(browser, "figcaption") == ["1 1.0 kb, rows cover 1%", "2 500 bases, no row"]


def test_several_files_get_an_index_that_names_the_unread_ones(folder, browser, show):
    folder.write("other.pff", GOOD)
    show(CALLSET, "calls.psf", "other.pff", "missing.pff")
    assert texts(browser, ".files .badge") == ["failure", "2 errors and 2 warnings", "no findings"]
    assert texts(browser, "article h1") == ["calls.psf", "other.pff"]


def test_many_findings_are_counted_but_not_all_listed(folder):
    page = folder.run("--format", "html", "-", stdin=ANN + many_rows(3000, "5=5=")).out
    assert f"{page.count('<li data-rule')} of 3000 findings are listed" in page


def test_many_samples_and_scaffolds_give_a_small_page(folder):
    header = "⇥".join(["#ANN⇥ref", *(f"S{number}" for number in range(300))])
    rows = []
    for number in range(5000):
        cells = ["."] * 300
        cells[number % 300] = f"s{number}:x:1-9,10="
        rows.append("⇥".join([f"SYN⇥s{number}:x:1-10", *cells]))
    page = folder.run("--format", "html", "-", stdin="\n".join([header, *rows, ""])).out
    assert "5000 small sequences, end to end" in page
    assert len(page) < 3_000_000


def click(browser, selector, share, lane=0):
    """Click at a share of a panel's length, in one of three lanes."""
    target = browser.find_element(By.CSS_SELECTOR, selector)
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", target)
    x = (share - 0.5) * target.rect["width"]
    y = (lane - 1) / 3 * target.rect["height"]
    ActionChains(browser).move_to_element_with_offset(target, x, y).click().perform()


def box(browser, selector):
    return browser.execute_script(
        "return document.querySelector(arguments[0]).getBoundingClientRect()", selector
    )


def test_realigned_ranges_keep_a_lane_from_being_nearly_empty(folder):
    rows = (
        "c⇥1⇥50⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-50⇥c:1-50⇥c:1-50\n"
        "c⇥51⇥950⇥MERASYN1⇥ref⇥.⇥.⇥.⇥c:51-950⇥c:51-950⇥.\n"
        ".⇥.⇥.⇥MERASYN2⇥B⇥c⇥951⇥{end}⇥.⇥.⇥c:951-{end}\n"
    )
    short_page = folder.run("--format=html", "-", stdin=PSF_ABC + rows.format(end=960)).out
    assert "nearly empty in C" in short_page
    long_page = folder.run("--format=html", "-", stdin=PSF_ABC + rows.format(end=1700)).out
    assert "nearly empty in C" not in long_page


def test_a_headline_says_which_sample_lacks_a_chromosome(folder):
    people = Population(folder, "ABC", rows=4)
    rows = people.callset("AC").replace("c\t", "d\t").replace("c:", "d:").partition("\n")[2]
    people.bases = {name: f"{bases}\n>d\n{bases}" for name, bases in people.bases.items()}
    text = Population(folder, "ABC", rows=4).callset("ABC") + rows
    assert "B lacks d in this callset." in folder.run("--format=html", "-", *people.flags(), stdin=text).out


def test_a_click_on_a_mark_lists_just_its_findings_at_the_top(browser, show):
    beside = "c⇥101⇥120⇥MERASYN2⇥ref⇥.⇥.⇥.⇥.⇥c:201-220,9=11=\n"
    show(REALIGNED["psf"].replace(".⇥.⇥.⇥MERASYN1", beside + ".⇥.⇥.⇥MERASYN1"), "--select=PFF5")
    click(browser, ".target", 110 / 400, 2)
    assert listed_lines(browser) == [3]
    assert round(box(browser, ".findings")["top"]) == 0


def test_a_choice_replaces_a_click_and_holds_on_the_way_back(browser, show):
    show(CALLSET)
    click(browser, ".target[data-sequence=c]", 0.1)
    Select(browser.find_element(By.NAME, "sequence")).select_by_value("d")
    assert listed_lines(browser) == [5]
    browser.get("data:,")
    browser.back()
    WebDriverWait(browser, 5).until(lambda _: listed_lines(browser) == [5])
    assert browser.find_element(By.NAME, "sequence").get_attribute("value") == "d"


def test_each_sequence_has_some_findings_however_many_there_are(browser, show):
    rows = many_rows(1100, "5=5=") + many_rows(900, "5=5=").replace("1:x", "late:x")
    show(ANN + rows + "".join(f"SYN⇥s{number}:x:1-10⇥s{number}:x:1-10,5=5=⇥.\n" for number in range(2)))
    shown = "return [...document.querySelectorAll('[data-rule]:not([hidden])')].map(e => e.dataset.sequence)"
    click(browser, ".target[data-sequence=late]", 0.005)
    assert set(browser.execute_script(shown)) == {"late"}
    click(browser, ".target:not([data-sequence])", 0.5)
    assert browser.execute_script(shown) == ["s0", "s1"]
    assert "--max-per-rule 0" in texts(browser, ".findings > .quiet")[0]


def test_a_printed_page_is_whole_and_true(folder, browser, show):
    if not shutil.which("mutool"):
        pytest.skip("needs mutool")
    people = Population(folder, "AB")
    show(people.callset("AB").replace("=\n", "=1X\n"), *people.flags())
    Select(browser.find_element(By.NAME, "sample")).select_by_value("B")
    options = PrintOptions()
    options.page_width = 21
    options.page_height = 29.7
    pdf = folder.write("page.pdf", b64decode(browser.print_page(options)))
    text, pixels = (
        subprocess.check_output(["mutool", "draw", "-q", "-r", "100", "-F", kind, "-o", "-", pdf])
        for kind in ("txt", "ppm")
    )
    assert b"Warnings" in text
    assert b"shown, sample B" in text
    # Each of the six marks is a square of about 10 pixels. The legend's is larger, and the border narrower.
    red_runs = re.findall(rb"(?:[\xd3-\xd7][\x41-\x45][\x09-\x0d])+", pixels)
    rows_of_marks = [run for run in red_runs if 9 <= len(run) // 3 <= 11]
    assert len(rows_of_marks) >= 6 * 8


def test_on_a_phone_the_map_fits_and_the_names_stay(browser, show):
    metrics = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    try:
        show(CALLSET)
        browser.execute_script("document.querySelector('.samples .scrolls').scrollLeft = 500")
        lane = box(browser, ".target")
        name = box(browser, "figure .names text")
        sample = box(browser, "tbody th")
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert 0 < name["left"] < lane["left"] < 150 < 300 < lane["right"] < 390
    assert name["height"] >= 10
    assert sample["left"] > 0


def test_sixty_long_names_stay_apart_and_a_row_leads_to_its_lane(browser, show):
    names = [f"Arabidopsis_thaliana_accession_{number:02}_v2" for number in range(60)]
    show("⇥".join(["#ANN⇥ref", *names]) + "\nSYN" + "⇥c:x:1-10" * 61 + "\n")
    names_on_map = browser.execute_script(
        "return [...document.querySelectorAll('.map .names text')].map(name => name.textContent)"
    )
    assert len(set(names_on_map)) == 61
    table = browser.find_element(By.CSS_SELECTOR, ".samples .scrolls")
    browser.execute_script(
        "arguments[0].scrollTop = 900; arguments[0].querySelector('button').click()", table
    )
    assert table.get_property("scrollTop") == 0
    browser.execute_script("arguments[0].querySelectorAll('.name')[41].click()", table)
    lanes = box(browser, ".target")
    chosen_lane = box(browser, ".chosen-lane")
    assert round((chosen_lane["top"] - lanes["top"]) / lanes["height"] * 61) == 42
    assert 0 < chosen_lane["top"] < 900


def with_gaps(folder):
    """Return a callset and its flags. A and B lack its third row, and B's sixth CIGAR is in pieces."""
    project = Project(folder, "AB")
    callset = project.callset().replace(project.row(2), "")
    cell = project.cell("B", 5)
    return callset.replace(cell, cell + "0X"), project.flags()


def test_a_finding_of_several_samples_is_filtered_and_counted_for_each(folder, browser, show):
    callset, flags = with_gaps(folder)
    show(callset, *flags)
    assert [row.split()[-1] for row in texts(browser, "tbody tr")] == ["0", "1", "2"]
    for sample, lines in ("A", [3]), ("B", [3, 6]):
        Select(browser.find_element(By.NAME, "sample")).select_by_value(sample)
        assert listed_lines(browser) == lines


@pytest.mark.parametrize(("lane", "lines"), [(1, [2]), (2, [])], ids=["its lane", "another lane"])
def test_a_click_on_missing_synteny_lists_it_only_for_its_samples(folder, browser, show, lane, lines):
    project = Project(folder, "AB")
    without_a = project.row(1).replace("CORESYN", "MERASYN").replace(project.cell("A", 1), ".")
    show(project.callset().replace(project.row(1), without_a), *project.flags())
    click(browser, ".target", 1.5 / 8, lane)
    assert listed_lines(browser) == lines


def test_a_click_between_two_marks_lists_only_the_nearer(browser, show):
    rows = [
        f"c⇥{start}⇥{start + 9}⇥MERASYN{start}⇥ref⇥.⇥.⇥.⇥c:{start}-{start + 9},5=5=⇥.\n"
        for start in (4991, 5061)
    ]
    whole_row = "c⇥5021⇥5030⇥CORESYN1⇥ref⇥.⇥.⇥.⇥.⇥c:5021-5030\n"
    show(PSF + rows[0] + whole_row + rows[1] + "c⇥9001⇥10000⇥CORESYN2⇥ref⇥.⇥.⇥.⇥c:9001-10000⇥c:9001-10000\n")
    for position, lane, lines in (5005, 1, [2]), (5055, 1, [4]), (5025, 0, [3]):
        click(browser, ".target", position / 10000, lane)
        assert listed_lines(browser) == lines


def test_a_rare_rule_leaves_its_room_on_the_page_to_a_frequent_one(folder):
    text = ANN + many_rows(990, "5=5=") + many_rows(3, "9=", start=990)
    page = folder.run("--format=html", "-", stdin=text).out
    assert page.count("<li data-rule") == 996
    assert "are listed" not in page


def test_beyond_the_limit_the_page_is_filled_to_it(folder):
    text = ANN + many_rows(1500, "5=5=") + many_rows(3, "9=", start=1500)
    assert folder.run("--format=html", "-", stdin=text).out.count("<li data-rule") == 1000


def test_the_verdict_lists_every_relabelled_column(folder, browser, show):
    population = Population(folder, "ABCDEFGHIJKL")
    show(population.callset("ABCDEFGHIJKL", "BCDEFGHIJKLA"), *population.flags())
    pairs = texts(browser, ".verdict .relabelled span")
    assert len(pairs) == 12
    assert pairs[-1] == "A holds L."
    table = browser.find_element(By.CSS_SELECTOR, ".samples .scrolls")
    assert table.get_property("scrollHeight") == table.get_property("clientHeight")


def test_the_page_of_a_fixed_copy_says_what_a_methods_section_needs(gap, browser, show):
    show(gap.callset(WRONG), *gap.flags(), "calls.psf", "--fix-to=fixed.psf")
    (entry,) = texts(browser, ".fixes li")
    assert entry.startswith("2 findings fixed")
    assert entry.endswith("This moved 1 region (100 bases).")


def test_the_page_of_a_fixed_copy_marks_a_guess_and_names_the_columns(browser, show):
    show(CALLSET.replace("⇥A⇥B", "⇥B⇥A"), "calls.psf", "--fix-to=fixed.psf", "--unsafe-fixes")
    entries = texts(browser, ".fixes li")
    assert ["unsafe" in entry for entry in entries] == [False, True]
    assert texts(browser, ".fixes .relabelled") == ["2 columns got another name: B is now A, A is now B."]


def test_the_keyboard_reaches_a_name_and_shows_its_lane(browser, show):
    show(CALLSET)
    for _ in range(20):
        if browser.switch_to.active_element.text != "B":
            ActionChains(browser).send_keys(Keys.TAB).perform()
    ActionChains(browser).send_keys(Keys.ENTER).perform()
    lanes = box(browser, ".target")
    chosen_lane = box(browser, ".chosen-lane")
    assert round((chosen_lane["top"] - lanes["top"]) / lanes["height"] * 3) == 2


LINES_OF_NAMES = """
return [...document.querySelectorAll('tbody .name')].map(name => {
  const text = document.createRange();
  text.selectNodeContents(name);
  return text.getClientRects().length;
});
"""


def test_on_a_phone_a_name_does_not_break(folder, browser, show):
    names = ["UWOPS034614", "UWOPS919171-v2"]
    population = Population(folder, names)
    metrics = {"width": 390, "height": 800, "deviceScaleFactor": 1, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    try:
        show(population.callset(names, names[::-1]), *population.flags())
        assert browser.execute_script(LINES_OF_NAMES) == [1, 1, 1]
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_each_printed_sheet_of_samples_has_the_headings_and_whole_names(folder, browser, show):
    if not shutil.which("mutool"):
        pytest.skip("needs mutool")
    names = [f"UWOPS{number:06}-v2" for number in range(150)]
    show("⇥".join(["#ANN⇥ref", *names]) + "\nSYN" + "⇥c:x:1-10" * 151 + "\n")
    pdf = folder.write("page.pdf", b64decode(browser.print_page(PrintOptions())))
    text = subprocess.check_output(["mutool", "draw", "-q", "-F", "txt", "-o", "-", pdf], text=True)
    sheets = [sheet for sheet in text.split("\f") if "10 bases\n" in sheet and "UWOPS" in sheet]
    assert len(sheets) > 1
    assert all("Covered" in sheet for sheet in sheets)
    assert [name for name in names if name not in text] == []
