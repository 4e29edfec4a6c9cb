import pytest

import aed


@pytest.mark.parametrize(
    "typed",
    [
        "NaCl+H2O",
        "NaCl-H2O",
        "NaCl(aq)",
        "H2O + NaCl",
        "water + Sodium Chloride",
        "nacl",
        "NaCl–H₂O",
    ],
)
def test_a_system_may_be_typed_in_many_ways(seeded, typed):
    assert seeded.measurements(system=typed).system.tolist() == ["NaCl + H2O"] * 53


def test_mole_fractions_select_that_melt_alone(seeded):
    assert len(seeded.measurements(system="0.5KNO3-0.5NaNO3")) == 21
    assert seeded.measurements(system="0.6NaNO3-0.4KNO3").empty


@pytest.mark.parametrize(
    ("typed", "message"),
    [("NaC1+H2O", "Nearest: NaCl"), ("0.5NaNO3-0.6KNO3", "adding up to 1"), ("", "no system")],
)
def test_a_slip_in_a_system_is_an_error_and_not_an_empty_table(seeded, typed, message):
    with pytest.raises(aed.AedError, match=message):
        seeded.measurements(system=typed)


def test_a_known_system_without_data_is_an_empty_table_of_numbers(seeded):
    none = seeded.measurements(system="KCl(aq)", property="Viscosity")
    assert (len(none), none.value.dtype) == (0, float)
