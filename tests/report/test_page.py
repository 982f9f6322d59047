"""The report page, in real Chromium."""

import json
import os
import re
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from tests.helpers import ANN, GOOD, PSF, many_rows
from tests.populations import Population

CALLSET = PSF + (
    "c⇥1⇥1000⇥CORESYN1⇥ref⇥.⇥.⇥.⇥c:1-1000,900=100X⇥c:1-999,1000=\n"
    "c⇥1001⇥2000⇥MERASYN2⇥ref⇥.⇥.⇥.⇥c:1001-2000,500=500=⇥.\n"
    "c⇥3001⇥4000⇥CORESYN3⇥ref⇥.⇥.⇥.⇥c:3001-3999,1000=⇥c:3001-4000,1000=\n"
    "d⇥1⇥2000⇥CORESYN4⇥ref⇥.⇥.⇥.⇥d:1-2000,1000=1000=⇥d:1-2000,2000=\n"
)
# What is drawn at a share of a panel's length, in one of three lanes.
DRAWN_AT = """
const [sequence, share, lane] = arguments;
const target = document.querySelector(`.target[data-sequence="${sequence}"]`);
target.scrollIntoView({block: "center"});
const box = target.getBoundingClientRect();
const [x, y] = [box.left + share * box.width, box.top + (lane + 0.5) / 3 * box.height];
const top = document.elementsFromPoint(x, y).find(each => each.tagName === "path");
return (top.closest(".marks") ?? top).getAttribute("class");
"""


@pytest.fixture(scope="module")
def browser():
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = ["headless", "window-size=1200,900", "disable-dev-shm-usage", "disable-background-networking"]
    # Chromium's sandbox refuses to run as root.
    for flag in flags + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


@pytest.fixture
def show(folder, browser):
    """Opens the page of a callset. Afterwards, the console must be clean and nothing else fetched."""
    page = folder.path / "page.html"

    def show(text, *flags):
        folder.write("calls.psf", text)
        folder.run("--format", "html", "--output", page, *flags)
        browser.get_log("performance")
        browser.get(page.as_uri())

    yield show
    assert browser.get_log("browser") == []
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = (each["params"]["request"] for each in events if each["method"] == "Network.requestWillBeSent")
    assert [each["url"] for each in requests if not each["url"].startswith("data:")] == [page.as_uri()]


def texts(browser, selector):
    return [each.text for each in browser.find_elements(By.CSS_SELECTOR, selector) if each.is_displayed()]


def listed_lines(browser):
    return [int(re.search(r"line (\d+)", text)[1]) for text in texts(browser, ".findings li")]


def test_the_verdict_and_the_problems_come_first(browser, show):
    show(CALLSET)
    assert texts(browser, ".headline") == ["2 errors and 2 warnings, from 2 problems"]
    assert texts(browser, ".problems strong + code") == ["cigar-query-length", "cigar-form"]
    assert texts(browser, ".remedy") == ["mend with --fix"]


def test_the_map_draws_synteny_and_findings_where_they_lie(browser, show):
    show(CALLSET)
    drawn = [
        [
            browser.execute_script(DRAWN_AT, "c", share, lane)
            for share in (0.05, 0.125, 0.3, 0.375, 0.6, 0.875)
        ]
        for lane in range(3)
    ]
    assert drawn == [
        ["core", "core", "partial", "partial", "none", "core"],
        ["core", "core", "partial", "marks warning", "none", "marks error"],
        ["core", "marks error", "none", "none", "none", "core"],
    ]


def test_the_table_of_samples(browser, show):
    show(CALLSET)
    assert texts(browser, "tbody tr") == [
        "ref 5.0 kb \N{EN DASH} \N{EN DASH} 4 0 0",
        "A 5.0 kb 0 bases 98.00% 4 1 2",
        "B 4.0 kb 1.0 kb 100.00% 3 1 0",
    ]


def test_the_filters_combine_and_reset(browser, show):
    show(CALLSET)
    for name, value, lines in (
        ("sample", "A", [3, 4, 5]),
        ("rule", "cigar-form", [3, 5]),
        ("sequence", "d", [5]),
    ):
        Select(browser.find_element(By.NAME, name)).select_by_value(value)
        assert listed_lines(browser) == lines
    assert texts(browser, "output") == ["1 of 4 shown"]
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
    x, y = (share - 0.5) * target.rect["width"], (lane - 1) / 3 * target.rect["height"]
    ActionChains(browser).move_to_element_with_offset(target, x, y).click().perform()
    assert listed_lines(browser) == lines


def test_without_javascript_only_the_filters_are_missing(browser, show):
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": True})
    show(CALLSET)
    browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": False})
    assert (texts(browser, "form"), len(texts(browser, "figure"))) == ([], 2)
    assert listed_lines(browser) == [2, 3, 4, 5]


def test_names_stay_text(browser, show):
    sample, sequence = "'\"><img/src=x>", "</script><b>&amp"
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
    shares = [[int(text[:-1]) for text in texts(browser, ".share")[at : at + 4]] for at in (0, 4, 8, 12)]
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
    assert f"{page.count('<li data-rule')} of 3000 are listed" in page


def test_many_samples_and_scaffolds_give_a_small_page(folder):
    header = "⇥".join(["#ANN⇥ref", *(f"S{number}" for number in range(300))])
    rows = (
        "⇥".join([f"SYN⇥s{at}:x:1-10", *["."] * (at % 300), f"s{at}:x:1-9,10=", *["."] * (299 - at % 300)])
        for at in range(5000)
    )
    page = folder.run("--format", "html", "-", stdin="\n".join([header, *rows, ""])).out
    assert "5000 small sequences, end to end" in page
    assert len(page) < 3_000_000
