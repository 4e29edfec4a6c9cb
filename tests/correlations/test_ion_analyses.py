"""Waters given as ions. Expected amounts are worked out by hand."""

import csv
import io

import numpy as np
import pandas as pd
import pint
import pytest

import aed
from aed.correlations.analyses.amounts import read_amount
from aed.correlations.analyses.analysis import as_salts
from aed.correlations.states import StateArguments
from aed.registry.ion_spellings import find_ion, symbol

pytestmark = pytest.mark.filterwarnings("ignore::aed.AedWarning")


@pytest.fixture(scope="module")
def substances(seeded):
    return seeded._access.correlation_set().substances


def analysed(substances, adjust=None, **meq):
    ions = {name: f"{amount}meq/L" for name, amount in meq.items()}
    return as_salts(substances, StateArguments(25), ions, adjust)[1]


def test_ions_are_read_as_people_write_them(substances):
    for meant, spellings in {
        "Ca+2": "Ca Ca2+ Ca+2 Ca++ Ca²⁺ CA calcium Ca(2+)",
        "SO4-2": "SO4 SO4-2 SO4-- SO42- SO₄²⁻ SO4^2- so4 Sulphate",
        "NO3-": "NO3 NO3-",
        "CO3-2": "CO3 CO32-",
        "Fe+3": "Fe3+ Fe(III) ferric iron(III)",
    }.items():
        assert {symbol(find_ion(one, substances.ions)) for one in spellings.split()} == {meant}
    for doubtful in ("Fe", "iron", "S", "Ca+"):
        with pytest.raises(aed.InputError):
            find_ion(doubtful, substances.ions)


def test_each_unit_gives_its_equivalents_and_basis(substances):
    # Calcium has 20.039 g in an equivalent, CaCO3 50.043 g, and nitrogen in nitrate 14.007 g.
    for label, amount, basis in [
        ("Ca", "20.039mg/L", "L"),
        ("Ca", "20039µg/L", "L"),
        ("Ca", "0.5mM", "L"),
        ("Ca", pint.UnitRegistry().Quantity(20.039, "g/m**3"), "L"),
        ("Calcium, dissolved (MG/L)", 20.039, "L"),
        ("Calcium (Ca) mg/l", 20.039, "L"),
        ("Ca_ppm", 20.039, "kg of solution"),
        ("Ca", "0.0020039wt%", "kg of solution"),
        ("Ca", "20.039mg/kgw", "kg of water"),
        ("Ca", "1meq/kg", "kg of water"),
        ("Alkalinity (mg/L as CaCO3)", 50.043, "L"),
        ("Ca as CaCO3 [mg/L]", 50.043, "L"),
        ("NO3-N mg/L", 14.007, "L"),
    ]:
        read = read_amount(label, amount, substances.ions)
        assert (read.equivalents, read.basis) == (pytest.approx(1e-3, rel=1e-4), basis), label


@pytest.mark.parametrize(
    ("meq", "mmol"),
    [
        ({"Na": 10, "Ca": 4, "SO4": 2, "HCO3": 1, "Cl": 11},
         {"NaCl": 7, "CaCl2": 2, "Na2SO4": 1, "NaHCO3": 1}),
        ({"Na": 2, "K": 3, "Mg": 4, "Ca": 2, "SO4": 8, "Cl": 3},
         {"Na2SO4": 1, "MgSO4": 2, "K2SO4": 1, "KCl": 1, "CaCl2": 1}),
        ({"Na": 2, "Ca": 6, "SO4": 4, "HCO3": 4}, {"Na2SO4": 1, "CaSO4": 1, "Ca(HCO3)2": 2}),
    ],
)  # fmt: skip
def test_ions_are_paired_in_the_stated_order(substances, meq, mmol):
    salts = analysed(substances, **meq).salts
    assert {label: 1000 * moles for label, moles in salts.items()} == pytest.approx(mmol)


def test_an_imbalance_is_scaled_adjusted_or_refused(substances):
    scaled = analysed(substances, Na=110, Cl=90)
    assert (scaled.charge_imbalance_percent, scaled.salts["NaCl"]) == pytest.approx((10, 0.1))
    with pytest.raises(aed.InputError, match=r"\+11.00 %.*--adjust"):
        analysed(substances, Na=111, Cl=89)
    adjusted = analysed(substances, "SO4", Na=120, Cl=80)
    assert (adjusted.adjustment_meq, adjusted.salts["Na2SO4"]) == pytest.approx((40, 0.02))
    with pytest.raises(aed.InputError, match="negative"):
        analysed(substances, "K", Na=120, Cl=80)


def test_what_is_in_doubt_is_refused(seeded):
    for ions, message in [
        ({"Na": 100, "Cl": 154}, "give the unit"),
        ({"Na": "100mg/L", "Cl": "154ppm"}, "per kg of solution"),
        ({"Na": "1mg/L", "sodium": "1mg/L"}, "same ion"),
        ({"Na": "1mg/L", "alkalinity": "2mg/L"}, "as CaCO3"),
    ]:
        with pytest.raises(aed.InputError, match=message):
            seeded.value("density", "brine", temperature=25, ions=ions)


def test_ten_per_cent_of_salt_has_its_printed_density(seeded):
    # The CRC Handbook has 1.0707 g/cm3 at 20 °C, which makes 107.07 g/L. 39.337 % of it is sodium.
    for ions in ({"Na": "39337ppm", "Cl": "60663ppm"}, {"Na": "42.118g/L", "Cl": "64.952g/L"}):
        answer = seeded.value("density", "brine", temperature=20, ions=ions)
        table = seeded.smooth("density", "brine", temperature="20,30", ions=ions)
        function = seeded.function("density", "brine", ions=ions)
        assert [answer.value, table.value[0], function(20)] == pytest.approx([1.0707] * 3, abs=8e-4)
        assert answer.molality == pytest.approx(1.9012, abs=2e-3)


def test_only_the_bad_rows_are_masked(seeded):
    ions = pd.DataFrame({"Na [mol/kg]": [1, 1, np.nan], "K [mol/kg]": [0, 1, 1], "Cl [mol/kg]": 1})
    answer = seeded.value("density", "brine", temperature=25, ions=ions, errors="mask")
    assert (answer.mask.tolist(), answer.system) == ([False, True, True], "NaCl + H2O")
    assert answer.frame().charge_imbalance_percent[1] == pytest.approx(100 / 3)


def test_columns_of_ions_are_read_and_a_bad_line_is_named(db, run, write):
    write("w.csv", "T [K],sodium (mmol/L),K [mg/L],Cl meq/l\n300,105,<0.1,95\n300,100,x,100\n")
    asked = ("value", "density", "brine", "--states", "w.csv")
    assert "line 3" in run(*asked).err
    _, out, err = run(*asked, "--skip-invalid")
    good, bad = csv.DictReader(io.StringIO(out.lstrip("\ufeff")))
    assert float(good["charge_imbalance_percent"]) == pytest.approx(5)
    assert (good["temperature_c"], bad["value"]) == ("26.85", "")
    assert "1 below the limit of detection" in err
    assert "paired as NaCl" in err


@pytest.mark.parametrize("header", ["Ca", "Ca [%]", "Ca+Mg (mg/L)", "Fe [mg/L]", "Alkalinity"])
def test_a_column_like_an_ion_is_not_passed_over(db, run, write, header):
    write("w.csv", f"T [K],Na [mM],Cl [mM],{header}\n300,100,100,1\n")
    status, _, err = run("value", "density", "brine", "--states", "w.csv")
    assert status == 1
    assert f'column "{header}"' in err
