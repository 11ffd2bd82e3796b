"""The files of OR-Library and TSPLIB. solver/test_public_data.py has the published optima."""

import math
import random

import pytest

from pmatmed import InputError

PMED = " 4 4 2 \r\n 1 2 9 \r\n 2 3 1 \r\n 3 4 2 \r\n 2 1 30 \r\n"


def matrix(found):
    return found.instance.space.distances.tolist()


def test_in_pmed_the_last_of_an_edge_holds_and_k_is_the_files_unless_given(read):
    found = read(PMED)
    assert (matrix(found)[0], found.instance.oracle.full_rank) == ([0, 30, 31, 33], 2)
    asked = read(PMED.encode("utf-16"), k=3, keep=[4])
    assert (asked.instance.oracle.full_rank, asked.sites("keep")[3]) == (3, True)


def tsplib(rule, size, body, layout=""):
    head = f"NAME : a\nTYPE: TSP (made up)\nDIMENSION : {size}\nEDGE_WEIGHT_TYPE:{rule}\n"
    section = (
        f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION" if layout else "NODE_COORD_SECTION"
    )
    return f"{head}{section}\n{body}\nEOF\n"


def att(a, b):
    exact = math.dist(a, b) / math.sqrt(10)
    return round(exact) + (round(exact) < exact)


def geo(a, b):
    (lat, lon), (lat2, lon2) = (
        [3.141592 * (int(v) + 5 * (v - int(v)) / 3) / 180 for v in p] for p in (a, b)
    )
    cosine = math.sin(lat) * math.sin(lat2) + math.cos(lat) * math.cos(lat2) * math.cos(lon - lon2)
    return int(6378.388 * math.acos(cosine) + 1)


RULES = {
    "EUC_2D": lambda a, b: int(math.dist(a, b) + 0.5),
    "CEIL_2D": lambda a, b: math.ceil(math.dist(a, b)),
    "ATT": att,
    "GEO": geo,
}


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_of_tsplib(rule, read):
    rng = random.Random(0)
    places = [
        (0, 0),
        (2.5, 0),
        *((rng.randint(-80, 80) + 0.31, -rng.randint(0, 170) - 0.55) for _ in range(9)),
    ]
    body = "\n".join(f" {k} {x:.5e} {y}" for k, (x, y) in enumerate(places, 1))
    found = read(tsplib(rule, len(places), body))
    assert matrix(found) == [[0 if a is b else RULES[rule](a, b) for b in places] for a in places]
    assert found.instance.geographic == (rule == "GEO")


@pytest.mark.parametrize(
    ("layouts", "body"),
    [
        ("FULL_MATRIX", "9999 1 2 3\n1 9999 4 5 2 4\n9999 6 3 5 6 9999"),
        ("UPPER_ROW LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_each_layout_of_an_explicit_table(layouts, body, read):
    for layout in layouts.split():
        found = read(
            tsplib("EXPLICIT", 4, f"{body}\nDISPLAY_DATA_SECTION\n1 0 0 2 1 0 3 0 2 4 7 7", layout)
        )
        assert matrix(found) == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
        assert found.clients("x") == [0, 1, 0, 7]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("2 1\n capacity 7500.\n capacity 0.\n 146\n 6739.7 10355.0\n", "capacitated"),
        ("20\n 1 713\n 2 1 120\n 1 2 62 3\n 2 80 25 14\n", "capacitated"),
        (
            "20 30 2\n" + "".join(f"{k} {k + 1} 5\n" for k in range(1, 15)),
            "promises 30 edges and it has 14",
        ),
        ("900000 1 1\n1 2 3\n", "the limit is 100,000"),
        (tsplib("EUC_2D", 7000, "1 0 0"), "the limit is 36,000,000"),
        (tsplib("EUC_2D", "many", "1 0 0"), "not a number of nodes"),
        (tsplib("EUC_2D", 2, "1 0 0"), "has 3 numbers, but DIMENSION needs 6"),
        (tsplib("EUC_2D", 1, "1 0 0\n2 1 1"), "over the 3 numbers"),
        (tsplib("EUC_2D", 1, "1 0 x"), "'x', which is not a number"),
        (tsplib("EUC_2D", 1, "1 0 nan"), "not finite"),
        (tsplib("XRAY1", 1, "1 0 0"), "'XRAY1' is not one of"),
        (tsplib("EXPLICIT", 2, "-1", "UPPER_ROW"), "negative"),
        (tsplib("EXPLICIT", 2, "1", "FUNCTION"), "no EDGE_WEIGHT_FORMAT 'FUNCTION'"),
        (tsplib("EUC_2D", 1, "1 0 0").replace("TSP", "CVRP"), "of the type 'CVRP'"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_refusal_says_why(content, message, read):
    with pytest.raises(InputError, match=message):
        read(content)


def test_a_problem_takes_no_other_table_and_no_columns(read):
    with pytest.raises(InputError, match="takes no other table"):
        read(PMED, "id\n1\n")
    with pytest.raises(InputError, match="--column is for tables"):
        read(PMED, columns={"demand": "a"})
