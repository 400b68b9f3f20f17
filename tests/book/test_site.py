"""The built book, read in Chromium: `make check-site`."""

import re
import zipfile
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tools.contents import SITE, notebooks, repository
from tools.plain.notebook import WHEEL
from tools.plain.prose import reference_names

pytestmark = pytest.mark.browser

PAGES = sorted(
    str(path.relative_to(SITE))
    for folder in ("chapters", "docs")
    for path in (SITE / folder).rglob("*.html")
)
DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 375, "height": 800}
CHAPTER = notebooks()[0].address

PROSE = """() => {
    const article = document.querySelector("article").cloneNode(true);
    article.querySelectorAll("pre, code, mjx-container, script, style").forEach(e => e.remove());
    return article.textContent;
}"""
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
# The theme clips the page, so text that runs off it would be lost without any scroll bar.
CLIPPED = """() => {
    const article = document.querySelector("article");
    const scrolls = e => e !== article
        && (/auto|scroll/.test(getComputedStyle(e).overflowX) || scrolls(e.parentElement));
    return [...article.querySelectorAll("mjx-container, table, img, code, p, pre")]
        .filter(e => e.getBoundingClientRect().right > innerWidth + 1 && !scrolls(e.parentElement))
        .map(e => e.outerHTML.slice(0, 60) + e.textContent.slice(0, 60));
}"""
HIDDEN_VERDICTS = """() => [...document.querySelectorAll("article thead th")]
    .filter(e => e.textContent.trim().toLowerCase() === "verdict")
    .filter(e => e.getBoundingClientRect().right > innerWidth)
    .map(e => e.closest("thead").innerText)"""


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@cache
def anchors(path):
    return {element["id"] for element in parsed(path).select("[id]")}


def test_the_book_is_built():
    assert len(PAGES) > len(notebooks())


@pytest.mark.parametrize("name", PAGES)
def test_a_page_renders_and_fits(tab, name):
    tab.goto(name)
    tab.evaluate("window.MathJax?.startup?.promise")
    tab.evaluate("document.querySelectorAll('article details').forEach(e => e.open = true)")
    assert tab.locator("mjx-merror, mjx-mtext[style*='red']").all_text_contents() == []
    raw = r".{0,30}(?:\\[a-zA-Z(\[]+|\$\S[^$]*\$|\{[a-z:]+\}|:::).{0,30}"
    assert re.findall(raw, tab.evaluate(PROSE)) == []
    assert tab.evaluate("[...document.images].filter(i => !i.naturalWidth).map(i => i.src)") == []
    for size in (DESKTOP, PHONE):
        tab.set_viewport_size(size)
        assert tab.evaluate(OVERFLOW) <= 0
        assert tab.evaluate(CLIPPED) == []
        assert tab.evaluate(HIDDEN_VERDICTS) == []


@pytest.mark.parametrize("name", PAGES)
def test_every_link_within_the_book_arrives(name):
    path = SITE / name
    for link in parsed(path).select("a[href]"):
        url = urlsplit(link["href"])
        if not url.scheme:
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            assert target.is_file(), link["href"]
            assert not url.fragment or unquote(url.fragment) in anchors(target), link["href"]


def test_search_finds_a_chapter(tab):
    tab.goto("index.html")
    tab.wait_for_url("**/intro.html")  # the button does nothing until this page has loaded
    expect(tab.locator(".search-button-field:visible")).to_have_count(1)
    tab.locator(".search-button-field:visible").click()
    tab.locator("input[type=search]:visible").fill("codifference")
    tab.keyboard.press("Enter")
    expect(tab.locator("ul.search a[href*='06-codifference']").first).to_be_visible(timeout=30_000)


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_the_contents_button_shows_and_hides_the_contents(tab, size):
    tab.set_viewport_size(size)
    tab.goto(CHAPTER)
    contents = expect(tab.locator("nav.bd-links"))
    states = [contents.to_be_in_viewport, contents.not_to_be_in_viewport]
    before, after = states if size == DESKTOP else states[::-1]
    before()
    tab.locator("button.primary-toggle:visible").click()
    after()


def test_solutions_and_folded_code_open(tab):
    tab.goto(CHAPTER)
    solution = tab.locator("div.solution").first
    closed = solution.bounding_box()["height"]
    solution.locator(".admonition-title").first.click(position={"x": 15, "y": 10})
    tab.wait_for_function(
        "([e, h]) => e.offsetHeight > h + 40", arg=[solution.element_handle(), closed]
    )
    folded = tab.locator("details.hide").first
    expect(folded.locator("pre").first).to_be_hidden()
    folded.locator("summary").click()
    expect(folded.locator("pre").first).to_be_visible()


def test_student_notebooks_number_things_as_the_book_does():
    names = reference_names()
    for notebook in filter(lambda notebook: notebook.number, notebooks()):
        html = parsed(SITE / notebook.address)
        for element in html.select("figure[id], div.exercise[id], div.proof[id]"):
            if element["id"] in names:
                shown = element.select_one(".caption-number").text.strip()
                assert shown == names[element["id"]]
        for formula in html.select("div.math[id^=equation-eq-]"):
            shown = formula.select_one(".eqno").text.removesuffix("#")
            assert shown == names[formula["id"].removeprefix("equation-")]


@pytest.mark.parametrize("page", [p for p in notebooks() if p.sliders()], ids=lambda p: p.download)
def test_each_slider_moves_by_keyboard_and_by_pointer_on_a_phone(tab, page):
    tab.set_viewport_size(PHONE)
    tab.goto(page.address)
    tab.evaluate("window.MathJax?.startup?.promise")
    tab.add_style_tag(content="* { scroll-behavior: auto !important }")
    tab.evaluate("document.querySelectorAll('.toggle-hidden').forEach(e => e.className = '')")
    for name, stored in page.sliders().items():
        figure = tab.locator(f"figure#{name}")
        control, image = figure.locator("input"), figure.locator("img")

        def shows(k, name=name, stored=stored, figure=figure, image=image):
            expect(figure.locator("output")).to_have_text(stored["values"][k])
            assert image.get_attribute("src").endswith(f"{name}-{k}.webp")
            assert image.evaluate("i => i.decode().then(() => i.naturalWidth)") > 0

        expect(figure.locator("output")).to_have_text(stored["values"][stored["start"]])
        control.press("End")
        shows(len(stored["values"]) - 1)
        control.press("ArrowLeft")
        shows(len(stored["values"]) - 2)
        control.click(position={"x": 2, "y": 20})
        shows(0)
        assert control.bounding_box()["width"] > 100


def test_without_scripts_a_slider_is_its_picture(browser, address):
    page = next(page for page in notebooks() if page.sliders())
    tab = browser.new_page(java_script_enabled=False)
    tab.goto(address + page.address)
    figure = tab.locator(f"figure#{next(iter(page.sliders()))}")
    expect(figure.locator("img")).to_be_visible()
    expect(figure.locator("input")).to_be_hidden()
    tab.close()


def test_the_download_button_gives_the_plain_notebook(tab):
    tab.goto(CHAPTER)
    tab.get_by_role("button", name="Download").hover()
    with tab.expect_download() as download:
        tab.get_by_text("This notebook").click()
    assert download.value.suggested_filename == notebooks()[0].download
    assert "{glue:text}" not in download.value.path().read_text(encoding="utf-8")


@pytest.mark.parametrize(("name", "solved"), [("with", True), ("without", False)])
def test_each_zip_has_every_notebook_and_the_wheel(name, solved):
    with zipfile.ZipFile(SITE / "downloads" / f"notebooks-{name}-solutions.zip") as archive:
        files = {file.removeprefix("notebooks/") for file in archive.namelist()}
        first = archive.read(f"notebooks/{notebooks()[0].download}").decode()
    assert files >= {WHEEL, *(page.download for page in notebooks())}
    assert ("**Solution to " in first) == solved


def test_launch_links_appear_only_with_a_repository():
    links = parsed(SITE / CHAPTER).select("a.btn-colab, a.btn-source, a.btn-report")
    assert len(links) == (3 if repository() else 0)
    assert all(f"/{repository()}/" in link["href"] for link in links)
