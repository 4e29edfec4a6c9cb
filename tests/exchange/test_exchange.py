import tarfile
import zipfile
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from lxml import etree

import aed

pytestmark = pytest.mark.filterwarnings("ignore::aed.AedWarning")
LOCAL = ["point_id", "dataset_id", "printed_table", "table_row", "table_column"]


def compound(number, name, formula):
    return (
        f"<Compound><RegNum><nOrgNum>{number}</nOrgNum></RegNum><sCommonName>{name}</sCommonName>"
        f"<sFormulaMolec>{formula}</sFormulaMolec></Compound>"
    )


def registered(*numbers):
    return "".join(f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>" for number in numbers)


def block(
    components=(1, 2),
    solvent=(),
    presentation="Direct value, X",
    value="<nPropValue>1037.80</nPropValue>",
):
    members = "".join(f"<Component>{registered(n)}</Component>" for n in components)
    return f"""<PureOrMixtureData>{members}
      <Property><nPropNumber>1</nPropNumber><Property-MethodID><PropertyGroup><VolumetricProp>
        <ePropName>Mass density, kg/m3</ePropName><sMethodName>pycnometer</sMethodName>
        </VolumetricProp></PropertyGroup></Property-MethodID>
        <PropPhaseID><ePropPhase>Liquid</ePropPhase></PropPhaseID>
        <ePresentation>{presentation}</ePresentation></Property>
      <PhaseID><ePhase>Liquid</ePhase></PhaseID>
      <Constraint><ConstraintID><ConstraintType><eTemperature>Temperature, K</eTemperature>
        </ConstraintType></ConstraintID><nConstraintValue>293.15</nConstraintValue></Constraint>
      <Variable><nVarNumber>1</nVarNumber><VariableID><VariableType>
        <eComponentComposition>Molality, mol/kg</eComponentComposition></VariableType>
        {registered(1)}</VariableID>{f"<Solvent>{registered(*solvent)}</Solvent>" * bool(solvent)}
      </Variable>
      <NumValues><VariableValue><nVarNumber>1</nVarNumber><nVarValue>1</nVarValue>
        <VarUncertainty><nStdUncertValue>9</nStdUncertValue></VarUncertainty></VariableValue>
        <PropertyValue><nPropNumber>1</nPropNumber>{value}<PropUncertainty>
        <nStdUncertValue>.2</nStdUncertValue></PropUncertainty></PropertyValue></NumValues>
    </PureOrMixtureData>"""


def report(*blocks, title="Brine A"):
    compounds = [
        ("halite", "ClNa"),
        ("water", "H2O"),
        ("ethanol", "C2H6O"),
        ("dimethyl ether", "C2H6O"),
    ]
    return f"""<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML"><Citation>
      <sAuthor>Tarvel, N.[Nora]</sAuthor><sPubName>J. Test</sPubName><yrPubYr>1961</yrPubYr>
      <sTitle>{title}</sTitle></Citation>
      {"".join(compound(n, *one) for n, one in enumerate(compounds, 1))}
      {"".join(blocks)}</DataReport>"""


@pytest.fixture
def empty(tmp_path):
    with aed.connect(tmp_path / "empty.sqlite") as db:
        db.init(empty=True)
        yield db


def comparable(db, *without):
    points = pd.concat([db.measurements(), db.smoothed_values()]).drop(columns=[*LOCAL, *without])
    return sorted(map(str, points.astype(object).where(points.notna(), None).to_numpy().tolist()))


def test_a_known_property_joins_ours_in_common_units(either, write):
    either.import_file(write("a.xml", report(block())))
    point = either.measurements(property="density", system="NaCl+H2O").iloc[0]
    assert (point.short_code, point.temperature_c, point.molality, point.value) == (
        "Tarvel61",
        20,
        1,
        1.0378,
    )
    assert (point.printed_value, point.uncertainty, point.uncertainty_kind) == (
        "1037.80",
        0.0002,
        "standard",
    )
    assert either.import_file("a.xml").present == {"point": 1}


def test_what_is_not_an_absolute_value_in_water_never_passes_for_one(empty, write):
    limit = "<PropLimit><nPropUpperLimitValue>5</nPropUpperLimitValue></PropLimit>"
    blocks = [
        block(presentation="Ratio with the reference state, X/X(REF)"),
        block(value=limit),
        block((1, 2, 3), solvent=(2, 3)),
        block((1, 4)),
    ]
    empty.import_file(write("a.xml", report(*blocks)))
    ratio, upper, mixed, isomer = (row for _, row in empty.measurements().iterrows())
    assert (ratio.property, ratio.unit) == ("mass_density_ratio_to_reference", "1")
    assert (upper.property, upper.unit, upper.value) == ("mass_density_upper_limit", "kg/m3", 5)
    assert pd.isna([mixed.molality, mixed.composition, isomer.molality]).all()
    assert "molality of NaCl in H2O + ethanol" in mixed.conditions
    assert isomer.system == "NaCl + dimethyl ether"


def assessed(number, inner):
    inner = f"<nUncertAssessNum>{number}</nUncertAssessNum>{inner}"
    return f"<PropUncertainty>{inner}</PropUncertainty>"


def test_the_level_of_confidence_is_that_of_the_uncertaintys_own_assessment(empty, write):
    levels = "".join(
        assessed(number, f"<nUncertLevOfConfid>{level}</nUncertLevOfConfid>")
        for number, level in ((1, 68), (2, 95))
    )
    value = "<nPropValue>1036</nPropValue>" + assessed(
        2, "<nExpandUncertValue>0.4</nExpandUncertValue>"
    )
    text = block(value=value).replace("</Property>", f"{levels}</Property>")
    empty.import_file(write("a.xml", report(text)))
    assert empty.measurements().printed_uncertainty.tolist() == ["0.4 (expanded, 95 %)"]


def test_an_uncertainty_of_another_kind_is_left_out_with_a_warning(empty, write):
    text = block()
    row = text[text.index("<NumValues>") : text.index("</PureOrMixtureData>")]
    text = text.replace(row, row * 2 + row.replace("nStdUncert", "nExpandUncert"))
    with pytest.warns(aed.AedWarning, match="uncertainty of 1 of 3 values is left out"):
        empty.import_file(write("a.xml", report(text)))


@pytest.mark.parametrize("name", ["water-d2", "heavy water", "deuterium oxide", "water-18O"])
def test_an_isotopic_compound_is_not_the_ordinary_one(db, write, name):
    db.import_file(write("a.xml", report(block()).replace(">water<", f">{name}<")))
    assert db.measurements(source="Tarvel61").system.tolist() == [f"NaCl + {name}"]


@pytest.mark.parametrize("packing", ["folder", "tar", "zip"])
def test_one_bad_file_does_not_stop_the_others(run, db, write, packing):
    Path("folder").mkdir()
    write("secret.txt", "hidden")
    entity = '<!DOCTYPE r [<!ENTITY e SYSTEM "secret.txt">]>'
    texts = [
        report(block())[:-30],
        entity + report(block(), title="&e;"),
        report(block(value="<nPropValue>x</nPropValue>")),
    ]
    for number, text in enumerate([*texts, report(block())]):
        write(f"folder/{number}.xml", text)
    with tarfile.open("tar", "w:gz") as tape, zipfile.ZipFile("zip", "w") as archive:
        for path in Path("folder").iterdir():
            tape.add(path)
            archive.write(path)
    status, _, err = run("import", packing)
    assert (status, len(db.measurements(source="Tarvel61"))) == (1, 1)
    for cause in ("0.xml: not well-formed", "1.xml: it uses XML entities", "'x' is not a number"):
        assert cause in err


@pytest.mark.slow
def test_the_archives_files_give_every_value_and_come_back_whole(empty, shared, tmp_path, ask):
    folder = shared("data/thermoml")
    empty.import_file(folder)
    for row in pd.read_csv(folder / "expected.csv", dtype=str).itertuples():
        query = "SELECT printed_value FROM points WHERE printed_table LIKE :name"
        values = [Decimal(text) for (text,) in ask(empty, query, name=f"{row.file}, %")]
        assert (len(values), sum(values)) == (int(row.values), Decimal(row.sum_as_printed)), (
            row.file
        )
    assert len(empty.search("")) == 31
    empty.export("measurements", "out", format="thermoml")
    schema = etree.XMLSchema(file=str(folder / "ThermoML.xsd"))
    for path in Path("out").iterdir():
        schema.assertValid(etree.parse(path))
    with aed.connect(tmp_path / "other.sqlite") as other:
        other.init(empty=True)
        other.import_file("out")
        assert comparable(other) == comparable(empty)
    assert empty.import_file("out").added == {}


def test_our_own_points_are_valid_thermoml(seeded, shared):
    schema = etree.XMLSchema(file=str(shared("data/thermoml/ThermoML.xsd")))
    for what in ("measurements", "smoothed"):
        seeded.export(what, what, format="thermoml")
        assert [
            schema.validate(etree.parse(path)) or schema.error_log for path in Path(what).iterdir()
        ] == [True] * {"measurements": 8, "smoothed": 3}[what]


def test_our_own_points_come_back_from_thermoml(db, empty):
    for what in ("measurements", "smoothed"):
        db.export(what, f"{what}.zip", format="thermoml")
        empty.import_file(f"{what}.zip")
        assert db.import_file(f"{what}.zip").added == {}
    assert comparable(empty, "compiled_in") == comparable(db, "compiled_in")


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_our_own_export_imports_again_to_the_same_points(db, empty, write, format):
    db.import_file(write("a.xml", report(block((1, 2, 3), solvent=(2, 3)))))
    for what in ("citations", "measurements", "smoothed"):
        db.export(what, f"{what}.{format}", format=format)
        empty.import_file(f"{what}.{format}")
        assert db.import_file(f"{what}.{format}").added == {}
    assert comparable(empty) == comparable(db)


def test_text_stays_text_in_xlsx_and_parquet_has_types(db):
    db.add_citation({"title": "=1+1", "pages": "11-16"})
    db.export("citations", "a.xlsx", format="xlsx", query="code:AnonNDb")
    cells = {cell.value: cell.data_type for cell in openpyxl.load_workbook("a.xlsx").active[2]}
    assert (cells["=1+1"], cells["11-16"]) == ("s", "s")
    db.export("measurements", "a.parquet", format="parquet")
    assert pd.read_parquet("a.parquet").value.tolist() == db.measurements().value.tolist()


def test_an_exported_point_of_another_composition_is_not_taken_for_a_held_one(db, write):
    table = "t/°C,x_NaNO3,density [g/cm3]\n300,0.5,1.9\n"
    db.import_file(write("melt.csv", table), source="Wylie60", system="NaNO3+KNO3")
    db.export("measurements", "points.csv", source="Wylie60")
    text = Path("points.csv").read_text(encoding="utf-8-sig")
    text = text.replace("NaNO3 0.5", "NaNO3 0.6").replace("KNO3 0.5", "KNO3 0.4")
    assert db.import_file(write("points.csv", text)).added == {"point": 1}
    assert db.import_file("points.csv").present == {"point": 1}


@pytest.mark.parametrize(
    ("phase", "written"), [("Melt", {"Liquid"}), ("Crystal", {"Crystal"}), ("slurry", set())]
)
def test_thermoml_calls_no_other_phase_liquid(db, write, phase, written):
    table = write("salt.csv", "t/°C,density [g/cm3]\n25,2.16\n")
    db.import_file(table, source="Wylie60", system="NaCl", phase=phase)
    db.export("measurements", "out", format="thermoml", source="Wylie60")
    phases = ("{*}ePhase", "{*}ePropPhase", "{*}eVarPhase")
    files = map(etree.parse, Path("out").iterdir())
    assert {element.text for file in files for element in file.iter(*phases)} == written
