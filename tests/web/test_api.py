import pytest


def every_item(client, address, **parameters):
    answer = client.get(address, params=parameters).json()
    while True:
        yield from answer["items"]
        if not answer["next"]:
            return
        answer = client.get(answer["next"]).json()


def test_pages_of_points_are_the_views_rows(serve, either, ask):
    client = serve(either)
    for route, view in (("measurements", "measurements"), ("smoothed", "smoothed_values")):
        found = every_item(client, f"api/{route}", limit=9, temperature_min=30)
        assert [(row["point_id"], row["printed_value"], row["status"]) for row in found] == ask(
            either,
            f"SELECT point_id, printed_value, status FROM {view} "
            "WHERE temperature_c >= 30 ORDER BY 1",
        )
    found = every_item(client, "api/measurements", source="Riedel51", system="NaCl", limit=2)
    assert [row["value"] for row in found] == [0.594, 0.589, 0.583, 0.578, 0.573]


def test_citations_are_searched_and_fetched(site):
    found = every_item(site, "api/citations", q="author:Riedel", limit=1)
    assert {"Riedel51", "Riedel62"} <= {work["short_code"] for work in found}
    assert site.get("api/citations/riedel51").json()["authors"][0]["family"] == "Riedel"
    missing = site.get("api/citations/Ridel51")
    assert (missing.status_code, "Riedel51" in missing.json()["detail"]) == (404, True)


def test_a_value_comes_with_its_source(site):
    asked = "api/value?property=thermal_conductivity&system=NaCl+H2O&temperature=293.15K&molality=0"
    answer = site.get(asked).json()
    # Table 3 of Ozbek79
    assert answer["value"] == pytest.approx(0.603, abs=0.0005)
    assert (answer["unit"], answer["short_code"]) == ("W/(m K)", "Yusufova75")
    assert "extrapolate=true" in site.get(asked.replace("293", "993")).json()["detail"]


@pytest.mark.parametrize("slip", ["presure=20", "molality=2"])
def test_a_misspelt_or_repeated_parameter_is_refused(site, slip):
    answer = site.get(f"api/value?property=density&system=NaCl&temperature=25&molality=1&{slip}")
    assert answer.status_code == 400
    assert slip.partition("=")[0] in answer.json()["detail"]


def test_the_description_has_only_routes_that_read(editor):
    described = editor.get("api/openapi.json").json()
    assert {method for route in described["paths"].values() for method in route} == {"get"}
    point = described["components"]["schemas"]["Point"]["properties"]
    assert point.keys() == editor.get("api/measurements").json()["items"][0].keys()
