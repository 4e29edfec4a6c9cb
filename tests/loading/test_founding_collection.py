"""The expected values are read from the four reports."""

import pytest


def test_riedels_five_points(seeded):
    points = seeded.measurements(source="Riedel51")
    assert points[["temperature_c", "molality", "value"]].to_numpy().tolist() == [
        [20, 0.901, 0.594],
        [20, 1.901, 0.589],
        [20, 3.020, 0.583],
        [20, 4.278, 0.578],
        [20, 5.704, 0.573],
    ]
    assert set(points.compiled_in) == {"Ozbek79"}


def test_table_1_has_seven_sources_with_their_methods_and_accuracies(seeded, ask):
    assert ask(
        seeded,
        "SELECT short_code, count(*), method, round(max(100 * uncertainty / value), 6) "
        "FROM measurements WHERE property = 'thermal_conductivity' GROUP BY 1 ORDER BY 1",
    ) == [
        ("Chernenkaya72", 4, "coaxial cylinders", None),
        ("Chiquillo67", 4, "continuous line source", None),
        ("Kapustinski55", 14, "flat plate", 0.1),
        ("Korosi68", 12, "continuous line source", None),
        ("Riedel51", 5, "coaxial cylinders", None),
        ("Tufeu66", 12, "coaxial cylinders", 5),
        ("Vargaftik56", 2, "continuous line source", None),
    ]


def test_a_printed_range_is_its_midpoint_with_both_ends(seeded, ask):
    assert ask(
        seeded,
        "SELECT temperature_c, temperature_min_c, temperature_max_c, printed_state, pressure_mpa "
        "FROM measurements WHERE molality = 1.061",
    ) == [(30, 20, 40, "20-40 °C; 1.061 molal", None)]


def test_each_comparison_is_tied_to_its_measurement_with_its_faults(seeded):
    tied = seeded.sql(
        "SELECT c.*, m.value, m.molality AS in_table_1 FROM comparisons c JOIN measurements m "
        "ON m.point_id = c.point_id AND m.temperature_c = c.temperature_c"
    )
    assert len(tied) == tied.point_id.nunique() == 53
    traded = tied[tied.measured != tied.value]
    assert traded.short_code.tolist() == ["Tufeu66"] * 10
    assert traded.calculated.tolist() == traded.value.tolist()
    miscopied = tied[tied.molality != tied.in_table_1]
    assert miscopied[["in_table_1", "molality"]].to_numpy().tolist() == [[1.936, 1.944]]


def test_table_3_is_a_full_grid(seeded):
    values = seeded.smoothed_values(source="Ozbek79")
    grid = values.pivot(index="temperature_c", columns="molality", values="value")
    assert (len(values), grid.shape) == (192, (32, 6))
    assert (grid.loc[20, 0], grid.loc[140, 2], grid.loc[330, 5]) == (0.603, 0.674, 0.443)


def test_the_aged_melt_stands_apart_from_the_fresh_one(seeded):
    points = seeded.measurements(system="KNO3-NaNO3")
    assert points.groupby(["property", "sample"]).size().tolist() == [4, 7, 10]
    aged = points[points["sample"].str.startswith("aged")]
    assert aged.value.tolist() == [1.686, 1.757, 1.813, 1.877]
    assert points.molality.isna().all()
    assert set(points.composition) == {"NaNO3 0.5 mol/mol; KNO3 0.5 mol/mol"}


def test_literature_columns_stand_under_their_own_sources(seeded, ask):
    assert ask(
        seeded,
        "SELECT short_code, property, kind, count(*), max(printed_value) FROM smoothed_values "
        "WHERE compiled_in = 'Nissen80' GROUP BY 1, 2, 3 ORDER BY 1, 2, 3",
    ) == [
        ("Janz72", "density", "extrapolated", 2, "1.900*"),
        ("Janz72", "density", "smoothed", 4, "1.872"),
        ("Janz72", "surface_tension", "smoothed", 6, "120.0"),
        ("Krivovyazov63", "surface_tension", "smoothed", 3, "117.9"),
    ]


def test_judgements_stand_beside_the_printed_values(seeded, ask):
    assert ask(
        seeded,
        "SELECT short_code, status, count(*), max(value) FROM measurements "
        "WHERE status <> 'accepted' GROUP BY 1, 2 ORDER BY 1",
    ) == [("Korosi68", "rejected", 12, 0.581), ("Nissen80", "suspect", 1, 109.0)]
    rejected = ask(seeded, "SELECT judged_in FROM judgements WHERE status = 'rejected'")
    assert rejected == [("Ozbek80",)]


@pytest.mark.parametrize(("code", "count"), [("Ozbek79", 17), ("Ozbek80", 24), ("Nissen80", 19)])
def test_reference_lists_are_whole(seeded, code, count):
    numbers = [link.number for link in seeded.citation(code).links if link.number]
    assert numbers == list(range(1, count + 1))


def test_the_two_lists_of_ozbek_share_15_works(seeded):
    first, second = (
        {link.target for link in seeded.citation(c).links} for c in ("Ozbek79", "Ozbek80")
    )
    assert len(first & second) == 15


def test_every_record_is_indexed_and_says_that_a_model_did_it(seeded, ask):
    assert not ask(
        seeded,
        "SELECT short_code FROM citations WHERE labelled_by <> 'model' "
        "OR short_code NOT IN (SELECT short_code FROM citation_descriptors)",
    )


def test_cas_numbers_pass_their_check_digit(seeded, ask):
    numbers = ask(seeded, "SELECT cas_number FROM substances WHERE cas_number IS NOT NULL")
    assert numbers
    for (number,) in numbers:
        *digits, check = map(int, number.replace("-", ""))
        assert sum(n * digit for n, digit in enumerate(reversed(digits), 1)) % 10 == check
