"""One set of trips, written in every way that routers and people write it, reads the same."""

import json
import random

import numpy as np
import pytest

from pmatmed import InputError
from tests.support.reading import text, workbook

TOWNS, SITES = ["Ash", "Beech", "Cedar", "Dale", "Elm"], ["Mill", "Quay", "Yard"]
MINUTES = [[4, 20, 31], [6, 15, 28], [19, 5, 14], [25, 9, 7], [33, 17, 3]]
DEMANDS = [100, 50, 80, 30, 60]
PEOPLE = text([("name", "population"), *zip(TOWNS, DEMANDS, strict=True)])
NUMBERED = text([("id", "population"), *enumerate(DEMANDS, 1)])
ROWS = [*zip(TOWNS, MINUTES, DEMANDS, strict=True)]
COLUMNS = [*zip(SITES, zip(*MINUTES, strict=True), strict=True)]
PAIRS = [(j, i, MINUTES[j][i]) for j in range(5) for i in range(3)]


def table(clients=TOWNS, sites=SITES, rows=MINUTES):
    pairs = zip(clients, rows, strict=True)
    return {str(name): dict(zip(map(str, sites), row, strict=True)) for name, row in pairs}


def long(header, row, pairs=PAIRS):
    return text([header.split(","), *(row(k, *pair) for k, pair in enumerate(pairs, 1))])


def wide(header, row):
    return text([header.split(","), *(row(k, *cells) for k, cells in enumerate(ROWS, 1))])


def by_name(_, j, i, d):
    return TOWNS[j], SITES[i], d


PLAIN = wide("id,Mill,Quay,Yard", lambda k, name, row, _: (name, *row))
NAMED = {
    "r5r": long("from_id,to_id,travel_time_p50", by_name),
    "QGIS": long("InputID,TargetID,Distance", by_name),
    "QNEAT": long(
        "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost",
        lambda k, j, i, d: (TOWNS[j], SITES[i], 0.5, d - 1, 0.5, d),
    ),
    "ArcGIS Pro": long(
        "OBJECTID,OriginOID,DestinationOID,DestinationRank,Total_Time,OriginName,DestinationName",
        lambda k, j, i, d: (k, j + 1, i + 1, i + 1, d, TOWNS[j], SITES[i]),
    ),
    "ArcGIS lines": long(
        "OID_,Name,OriginID,DestinationID,DestinationRank,Total_WalkTime,Shape_Length",
        lambda k, j, i, d: (k, f"{TOWNS[j]} - {SITES[i]}", j + 1, i + 1, i + 1, d, 70 * d),
    ),
    "R's row numbers": long('"",Var1,Var2,value', lambda k, *pair: (k, *by_name(k, *pair))),
    "a constant column": long(
        "mode,to,from,minutes", lambda k, j, i, d: ("car", SITES[i], TOWNS[j], d)
    ),
    "unknown headers": long("Ort,Ziel,Fahrzeit", by_name),
    "long, no header": text(by_name(0, *pair) for pair in PAIRS),
    "wide": PLAIN,
    "wide, row numbers": wide('"",zone,Mill,Quay,Yard', lambda k, name, row, _: (k, name, *row)),
    "wide, totals": wide("id,Mill,Quay,Yard,Total", lambda k, n, row, _: (n, *row, sum(row)))
    + "Total,87,66,83,236\n",
    "wide, remarks": wide(
        "id,region,type,Mill,Quay,Yard", lambda k, n, row, _: (n, "NS"[k % 2], "AB"[k < 3], *row)
    ),
    "wide, numbered districts": wide(
        "id,district,Mill,Quay,Yard,Annual demand",
        lambda k, name, row, demand: (name, k % 2, *row, demand),
    ),
    "wide, a footnote": PLAIN + "\nSource: our own survey\n",
    "wide, coordinates": wide(
        "Customer,Latitude,Longitude,Mill,Quay,Yard,Demand",
        lambda k, name, row, demand: (name, 60 + k / 10, 10.5, *row, demand),
    ),
    "R's short header": "Mill,Quay,Yard\n" + PLAIN.split("\n", 1)[1],
    "sites down": text([("site", *TOWNS), *((site, *row) for site, row in COLUMNS)]),
}


@pytest.mark.parametrize("way", NAMED)
@pytest.mark.parametrize("sites", [None, "name\nYard\nMill\nQuay\n", "Mill\nQuay\nYard\n"])
def test_named_trips(way, sites, read):
    assert read(PEOPLE, sites, NAMED[way]).lengths == table()


@pytest.mark.parametrize(
    "way", sorted(NAMED.keys() - {"wide, coordinates", "ArcGIS Pro", "ArcGIS lines"})
)
def test_a_table_may_come_alone(way, read):
    assert read(NAMED[way]).lengths == read(None, None, NAMED[way]).lengths == table()


NUMBERS = {
    "ArcGIS": NAMED["ArcGIS lines"],
    "sites are the origins": long(
        "OID_,OriginID,DestinationID,Total_Minutes", lambda k, j, i, d: (k, i + 1, j + 1, d)
    ),
    "near table": long(
        "OBJECTID,IN_FID,NEAR_FID,NEAR_DIST,NEAR_RANK", lambda k, j, i, d: (k, j + 1, i + 1, d, i)
    ),
    "unknown headers": long(",a,b,c", lambda k, j, i, d: (k, j + 1, i + 1, d)),
    "triples": text((j + 1, i + 1, d) for j, i, d in PAIRS),
    "wide": wide("id,1,2,3", lambda k, _, row, __: (k, *row)),
    "wide, no corner": wide(",1,2,3", lambda k, _, row, __: (k, *row)),
    "wide, as floats": wide("id,1,2,3", lambda k, _, row, __: (f"{k}.0", *row)),
    "sites down": text([("", 1, 2, 3, 4, 5), *((k, *c[1]) for k, c in enumerate(COLUMNS, 1))]),
}


@pytest.mark.parametrize("way", NUMBERS)
@pytest.mark.parametrize("sites", [None, "id\n1\n2\n3\n"])
def test_clients_and_sites_that_are_both_numbered(way, sites, read):
    assert read(NUMBERED, sites, NUMBERS[way]).lengths == table(range(1, 6), range(1, 4))


UNLABELLED = {
    "bare": text(MINUTES),
    "numpy.savetxt": text(([f"{d:.6e}" for d in row] for row in MINUTES), " "),
    "turned": text(row for _, row in COLUMNS),
    "pandas": text([("", 0, 1, 2), *((k, *row) for k, row in enumerate(MINUTES))]),
    "pandas, no index": text([(0, 1, 2), *MINUTES]),
    "R": text([('""', "V1", "V2", "V3"), *((k, *row) for k, row in enumerate(MINUTES, 1))]),
    "only a header": text([SITES, *MINUTES]),
    "only a side": PLAIN.split("\n", 1)[1],
    "OSRM": json.dumps({"code": "Ok", "durations": MINUTES, "sources": [{"name": ""}] * 5}),
    "distances": json.dumps({"distances": MINUTES}),
    "a list": json.dumps(MINUTES),
}


@pytest.mark.parametrize("way", UNLABELLED)
def test_without_labels_it_goes_by_position_and_says_so(way, read):
    found = read(PEOPLE, "name\nMill\nQuay\nYard\n", UNLABELLED[way])
    assert (found.lengths, "by position" in found.account) == (table(), True)
    clients = PEOPLE if way == "only a side" else NUMBERED
    assert read(clients, None, UNLABELLED[way]).instance.to_dict()["distances"] == MINUTES


@pytest.mark.parametrize("way", sorted(UNLABELLED.keys() - {"turned"}))
def test_without_labels_it_may_come_alone(way, read):
    assert read(UNLABELLED[way]).instance.to_dict()["distances"] == MINUTES


def test_a_square_without_labels_is_among_the_clients(read):
    found = read("name\nAsh\nElm\n", None, json.dumps({"durations": [[0, 5], [None, 0]]}))
    assert found.lengths == {"Ash": {"Ash": 0, "Elm": 5}, "Elm": {"Ash": None, "Elm": 0}}
    assert ("--rows" in found.account, found.instance.unit) == (True, "s")


@pytest.mark.parametrize(
    ("clients", "trips", "message"),
    [
        (PEOPLE, text(MINUTES[:4]), "by position, but it gives distances for 4 clients"),
        (PEOPLE, PLAIN.replace("Dale", "Dell"), "no distance for the client 'Dale'"),
        (PEOPLE, PLAIN.replace("\nA", "\nZ").replace("e", "o").replace("El", "Al"), "ids match"),
        (NUMBERED, wide("zone,A,B,C", lambda k, _, row, __: (k + 100, *row)), "ids match"),
        (NUMBERED + "6,1\n", NAMED["ArcGIS lines"], "no distance for the client '6'"),
        (PEOPLE, long("from,to,km", by_name, PAIRS[3:]), "no distance for the client 'Ash'"),
        (PEOPLE, PLAIN + "Ash,1,2,3\n", "this id is in row 2 too"),
        (PEOPLE, PLAIN.replace("Yard", "Mill"), "'Mill' is repeated"),
        (PEOPLE + "Ash,1\n", PLAIN, "the id 'Ash' is in row 2 too"),
        (PEOPLE, PLAIN.replace("31", "closed"), "'closed' is not a number.*--no-route closed"),
    ],
    ids=range(10),
)
def test_a_mismatch_is_refused(clients, trips, message, read):
    with pytest.raises(InputError, match=message):
        read(clients, None, trips)


@pytest.mark.parametrize(
    "names",
    ["Total_TravelTime,Total_Kilometers", "travel_time_p25,travel_time_p50", "Auto,Fahrrad"],
)
def test_of_several_lengths_the_user_chooses(names, read):
    trips = long(f"from_id,to_id,{names}", lambda k, j, i, d: (TOWNS[j], SITES[i], d / 2, d))
    with pytest.raises(InputError, match=r"which column is the distance.*--column distance="):
        read(PEOPLE, None, trips)
    assert read(PEOPLE, None, trips, columns={"distance": names.split(",")[1]}).lengths == table()


def test_of_a_routers_two_tables_the_user_chooses(read):
    both = json.dumps({"durations": [[1] * 3] * 5, "distances": MINUTES})
    with pytest.raises(InputError, match="'durations' or 'distances'"):
        read(PEOPLE, None, both)
    for options in ({"columns": {"distance": "distances"}}, {"sheet": {"distances": "distances"}}):
        assert read(PEOPLE, None, both, **options).lengths == table(sites=(1, 2, 3))
        assert read(both, **options).instance.to_dict()["distances"] == MINUTES


def test_the_margins_give_demands_positions_and_costs(read):
    trips = NAMED["wide, coordinates"]
    for found in (read(trips, None, trips), read(trips, rows="clients")):
        assert (found.lengths, found.clients("demand")) == (table(), DEMANDS)
        assert (found.clients("y")[0], found.instance.geographic) == (60.1, True)
    assert "--rows clients" in read(trips).account
    assert read("name\n" + "\n".join(TOWNS), None, trips).clients("demand") == DEMANDS
    rows = [(site, *row, 7 * k, 99) for k, (site, row) in enumerate(COLUMNS)]
    found = read(text([("", *TOWNS, "Fixed cost", "Supply"), *rows, ("Demand", *DEMANDS, "", "")]))
    assert (found.lengths, found.clients("demand")) == (table(), DEMANDS)
    assert found.sites("cost") == [0, 7, 14]
    assert "passed over the column 'Supply'" in found.account
    trips = wide("id,Mill,Quay,Yard,Bedarf", lambda k, name, row, demand: (name, *row, demand))
    assert read(trips, columns={"demand": "Bedarf"}).lengths == table()


def test_a_long_table_may_carry_the_demand(read):
    trips = long("km,name,Target,demand", lambda k, j, i, d: (d, SITES[i], TOWNS[j], DEMANDS[j]))
    assert (read(trips).lengths, read(trips).clients("demand")) == (table(), DEMANDS)
    names = "name\n" + "\n".join(TOWNS)
    assert "--column demand=demand" in read(names, None, trips).account
    assert read(names, None, trips, columns={"demand": "demand"}).clients("demand") == DEMANDS


@pytest.mark.parametrize("names", ["X,Y,Z", "North,East,West", "District,Community,Price"])
def test_sites_may_have_names_that_look_like_fields(names, read):
    trips = PLAIN.replace("Mill,Quay,Yard", names)
    assert read(PEOPLE, None, trips).sites("id") == names.split(",")
    sites = "name\nCost\nQuay\nYard\n"
    assert read(PEOPLE, sites, PLAIN.replace("Mill", "Cost")).lengths["Ash"]["Cost"] == 4


@pytest.mark.parametrize("mark", ["", "NA", "NaN", "null", "inf", "Inf", "#N/A", "None", "-"])
@pytest.mark.parametrize("way", ["wide", "r5r"])
def test_the_usual_marks_mean_no_route(mark, way, read):
    found = read(PEOPLE, None, NAMED[way].replace(",31", f",{mark}").replace(",33", f",{mark}"))
    assert (found.lengths["Ash"]["Yard"], found.lengths["Elm"]["Mill"]) == (None, None)
    assert "no route for 2 of 15 pairs" in found.account


@pytest.mark.parametrize("mark", ["999", "99999.0", "1e+09", "2147483647", "86400"])
def test_a_likely_mark_is_named_and_can_be_declared(mark, read):
    trips = PLAIN.replace("31", mark).replace("33", mark)
    assert f"--no-route {float(mark):.0f}" in read(PEOPLE, None, trips).account
    found = read(PEOPLE, None, trips, no_route=[float(mark), -1])
    assert (found.lengths["Ash"]["Yard"], "Warning" in found.account) == (None, False)


@pytest.mark.parametrize("mark", ["-1", "1.7976931348623157e308", "closed"])
def test_a_mark_that_is_no_length_is_refused_until_it_is_declared(mark, read):
    trips = PLAIN.replace("31", mark)
    with pytest.raises(InputError, match=f"--no-route {mark}"):
        read(PEOPLE, None, trips)
    assert read(PEOPLE, None, trips, no_route=mark).lengths["Ash"]["Yard"] is None


def test_gaps_may_be_filled_instead(read):
    assert read(PEOPLE, None, PLAIN.replace("31", ""), fill={"distance": 31}).lengths == table()


def test_a_site_beyond_the_cut_off_for_all_is_named(read):
    trips = long("from,to,km", by_name)
    found = read(PEOPLE, "name\nMill\nQuay\nYard\nIsle\n", trips)
    assert (found.lengths["Ash"]["Isle"], "'Isle'" in found.account) == (None, True)
    with pytest.raises(InputError, match="no distance for the facility 'Yarde'"):
        read(PEOPLE, "name\nMill\nQuay\nYarde\n", trips)


THREE = "name\nA\nB\nC\n"


@pytest.mark.parametrize(
    "trips",
    [
        ",A,B,C\nA,0,3,4\nB,,0,5\nC,,,0\n",
        ",A,B,C\nA,-\nB,3,-\nC,4,5,-\n",
        ",A,B,C\nA,NA,3,4\nB,NA,NA,5\nC,NA,NA,NA\n",
        "from,to,km\nA,B,3\nC,A,4\nB,C,5\n",
        "from,to,km\nA,B,3\nA,C,4\nB,C,5\n",
    ],
)
@pytest.mark.parametrize("points", [(THREE, THREE), (THREE, None), (None, None)])
def test_one_direction_throughout_is_mirrored(trips, points, read):
    found = read(*points, trips)
    assert found.lengths == table("ABC", "ABC", [[0, 3, 4], [3, 0, 5], [4, 5, 0]])
    assert "the way back was copied for 3 pairs" in found.account


def test_a_table_with_both_directions_is_never_mirrored_or_turned_to_fit(read):
    found = read(THREE, None, ",A,B,C\nA,0,3,\nB,3,0,5\nC,4,5,0\n")
    assert found.lengths["A"]["C"] is None
    with pytest.raises(InputError, match="no distance for the client 'C'"):
        read(THREE, None, "from,to,km\nA,A,0\nA,B,3\nA,C,4\nB,A,3\nB,B,0\nB,C,5\n")


def test_a_client_and_a_site_of_one_number_are_not_one_place(read):
    assert read("id\n1\n2\n", None, "id,1,2\n1,,7\n2,8,9\n").lengths["1"]["1"] is None


@pytest.mark.parametrize("trips", [",A,B\nA,0,1\nB,2,0\n", "from,to,km\nA,B,1\nB,A,2\n"])
def test_an_asymmetric_square_names_the_option_that_turns_it(trips, read):
    found, turned = (read("id\nA\nB\n", None, trips, rows=rows) for rows in (None, "facilities"))
    assert (found.lengths["A"]["B"], turned.lengths["A"]["B"]) == (1, 2)
    assert "--rows facilities" in found.account


def test_numbered_rows_are_clients_unless_the_corner_leaves_it_open(read):
    trips = NUMBERS["wide"]
    assert read("id\n1\n2\n3\n", None, trips).lengths == table("123", "123", MINUTES[:3])
    turned = read("id\n1\n2\n3\n", None, trips.replace("id", "site"))
    assert (len(turned.sites("id")), "--rows clients" in turned.account) == (5, True)


@pytest.mark.parametrize(
    "points",
    [
        "name,income,age,cars\nAsh,31000,44,0.7\nElm,28000,39,1.1\nFir,45000,51,1.4\n",
        "name,E,N\nAsh,4,7\nElm,5,6\nFir,6,8\n",
        "nimi,leveys,pituus,korkeus\nAsh,50,17,40\nElm,51,16,30\nFir,52,18,20\n",
    ],
)
def test_points_with_no_known_coordinates_are_not_taken_for_distances(points, read):
    with pytest.raises(InputError, match=r"no coordinates.*--rows clients"):
        read(points)


def test_what_is_passed_over_is_named(read):
    trips = "Minutes by car\n" + NAMED["wide, remarks"] + "Fir,N,A,1,2,3\n"
    account = read(PEOPLE, "name\nMill\nQuay\n", trips.replace("Ash", "ASH")).account
    for words in ("row 1, above", "'region' and 'type'", "'Fir'", "'Yard'", "took 'ASH' for"):
        assert words in account


def test_a_layout_is_decided_on_all_rows(read):
    names = [f"z{k}" for k in range(400)]
    rows = [
        (name, 5, "NA" if k < 399 else 2, "no road" if k < 399 else 3)
        for k, name in enumerate(names)
    ]
    found = read(None, None, text([("id", *SITES), *rows]), no_route="no road")
    assert found.lengths["z399"] == {"Mill": 5, "Quay": 2, "Yard": 3}


@pytest.mark.parametrize("seed", range(24))
def test_any_table_reads_back_in_any_order_and_form(seed, read):
    rng = random.Random(seed)
    height, width = rng.randint(4, 9), rng.randint(2, 3)
    form = rng.choice(["{}", "0{}", "p{}"])
    clients, sites = ([form.format(k + 1) for k in range(n)] for n in (height, width))
    sites = [f"s{site}" for site in sites] if form == "p{}" else sites
    rows = np.random.default_rng(seed).integers(1, 12, (height, width)).tolist()
    rows[0][0] = None
    expected = table(clients, sites, rows)
    cells = [(c, s, d) for c in clients for s, d in expected[c].items()]
    if seed % 2:
        order = rng.sample(range(3), 3)
        lines = [("from_id", "to_id", "minutes"), *rng.sample(cells[1:], len(cells) - 1)]
        lines = [[line[k] for k in order] for line in lines]
    else:
        body = [[c, *("NA" if d is None else d for d in expected[c].values())] for c in clients]
        lines = [["", *sites], *rng.sample(body, height)]
        lines = [*zip(*lines, strict=True)] if seed % 4 else lines
    trips = workbook(data=lines) if seed % 5 == 0 else text(lines, rng.choice(",;\t"))
    people = text([["id"], *([client] for client in clients)])
    assert read(people, None, trips).lengths == expected
