import pytest

from aed import InputError
from aed.quantities.units import conversion


@pytest.mark.parametrize(
    ("value", "unit", "target", "expected"),
    [
        # The first three are printed in Ozbek79.
        (1, "watts/m-°C", "Btu/hr-ft-°F", 0.578175),
        (1, "watts/m-°C", "Kcal/hr-m-°C", 0.860422),
        (1, "MPa", "psi", 145.04),
        (600, "mW/mK", "W/(m K)", 0.6),
        (4.2, "kJ/kgK", "J/(g K)", 4.2),
        (2, "mPas", "cP", 2),
        (20, "Mpa", "bar", 200),
        (212, "°F", "°C", 100),
        (350, "K", "°C", 76.85),
        (1, "Pa·s", "mPa s", 1000),
        (998, "kg m⁻³", "g/cm3", 0.998),
        (72, "dynes/cm", "mN/m", 72),
        (350, "kg/cm2", "MPa", 34.323),
    ],
)
def test_units_convert_as_printed(value, unit, target, expected):
    assert conversion(unit, target)(value) == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize(("unit", "message"), [("kg", "something else"), ("blip", "not a unit")])
def test_a_wrong_unit_is_refused(unit, message):
    with pytest.raises(InputError, match=message):
        conversion(unit, "g/cm3")
