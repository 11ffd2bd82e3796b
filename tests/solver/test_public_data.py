"""Published optima, and real files as they are. Skipped where the data folder is absent."""

import pytest

import pmatmed
from benchmarks import datasets
from tests.support.documents import needs_public_data, result
from tests.support.paths import PUBLIC_DATA

pytestmark = needs_public_data
HAMPSHIRE = PUBLIC_DATA / "hampshire-clinics"


def san_francisco(**options):
    files = (
        next((PUBLIC_DATA / "spopt-sf").glob(f"SF_{part}*"))
        for part in ("demand", "store", "network")
    )
    return pmatmed.load_tables(*files, k=4, **options)


def test_san_francisco():
    found, optimum = pmatmed.solve(san_francisco(), exact=True).to_dict(), 2848268129.7145
    assert 0.99 * optimum <= found["lp"]["value"] <= optimum * (1 + 1e-12)
    assert found["exact"]["cost"] == pytest.approx(optimum, rel=1e-12)
    assert found["exact"]["open"] == ["Store_2", "Store_11", "Store_12", "Store_15"]
    assert "060750479.01" in found["exact"]["assignment"]


def test_san_franciscos_smallest_uniform_radius():
    assert pmatmed.solve(san_francisco(radius=7403.07), exact=True).to_dict()["exact"]["proven"]
    try:
        exact = pmatmed.solve(san_francisco(radius=7403), exact=True).to_dict()["exact"]
    except pmatmed.Infeasible:
        exact = None
    assert exact is None


def test_hampshire(tmp_path):
    demand, minutes = HAMPSHIRE / "sh_demand.csv", HAMPSHIRE / "clinic_car_travel_time.csv"
    assert len(pmatmed.load_tables(demand, distances=minutes).facilities) == 28
    (tmp_path / "six.csv").write_text("name\n" + "".join(f"clinic_{k}\n" for k in range(1, 7)))
    instance = pmatmed.load_tables(demand, tmp_path / "six.csv", minutes, k=4)
    cost = pmatmed.solve(instance, exact=True).to_dict()["exact"]["cost"]
    assert cost / instance.demands.sum() == pytest.approx(12.919422203, abs=1e-8)


def test_brighton():
    names = ("demand.csv", "sites.geojson", "travel_matrix_driving.csv")
    instance = pmatmed.load_tables(
        *(PUBLIC_DATA / "lokigi" / f"brighton_{name}" for name in names), k=3
    )
    document = instance.to_dict()
    assert document["clients"][0]["demand"] == 3627
    assert document["distances"][0][:2] == [773.93, 527.69]
    assert pmatmed.solve(instance).to_dict()["guarantee"] is None


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("county2020", 3221, "01001"),
        ("tract2020_new_york_city", 2327, "36005000100"),
        ("tract2020_rhode_island", 250, "44001030100"),
    ],
)
def test_census_files(name, count, first):
    instance = pmatmed.load_tables(PUBLIC_DATA / "us-census" / f"{name}.csv", k=40)
    assert (len(instance.clients), instance.clients[0].id) == (count, first)
    assert instance.metric == "haversine"
    assert all(check.holds for check in pmatmed.solve(instance).checks)


@pytest.mark.parametrize("number", range(1, 6))
def test_pmed(number):
    found = result(datasets.pmed(PUBLIC_DATA, number), exact=True)
    assert found["exact"]["cost"] == datasets.pmed_optimum(PUBLIC_DATA, number)
    assert found["exact"]["proven"] is True
    assert found["guarantee"] is not None


@pytest.mark.parametrize("number", range(6, 41))
def test_the_lp_bounds_every_other_pmed_optimum(number):
    found = result(datasets.pmed(PUBLIC_DATA, number))
    assert 0.98 <= found["lp"]["value"] / datasets.pmed_optimum(PUBLIC_DATA, number) <= 1 + 1e-9
    assert all(check["holds"] for check in found["checks"])
