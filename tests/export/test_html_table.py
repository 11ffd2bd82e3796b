"""The one builder of HTML tables escapes everything but the rows' labels."""

from xml.etree import ElementTree

from pmatmed.export.html_table import html_table


def test_cells_stay_text_and_labels_stay_markup():
    page = html_table(["", "<b>&"], [["<i>"], [3]], "plain", label_html=["i<sub>1</sub>", "σ"])
    table = ElementTree.fromstring(page)
    rows = [[(cell.tag, "".join(cell.itertext())) for cell in row] for row in table.iter("tr")]
    assert table.get("class") == "plain"
    assert rows == [
        [("th", ""), ("th", "<b>&")],
        [("th", "i1"), ("td", "<i>")],
        [("th", "σ"), ("td", "3")],
    ]
