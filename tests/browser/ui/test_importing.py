"""The Files dialog shows what it read, asks its doubts, and has each option of the command."""

import re

from playwright.sync_api import expect

from pmatmed.model.limits import MAX_FILE_BYTES
from tests.support.paths import INPUTS
from tests.support.reading import unzipped, workbook


def start(visit, height=1400):
    """By default the window holds the open fold too, since a menu closes when its page scrolls."""
    user = visit(viewport={"width": 1366, "height": height})
    user.press("Files")
    return user, user.page.get_by_role("dialog")


def give(user, key, *files):
    """Each file is a path below the stored inputs, or a name and its bytes."""
    pairs = [
        (f.split("/")[-1], (INPUTS / f).read_bytes()) if isinstance(f, str) else f for f in files
    ]
    sent = [{"name": name, "mimeType": "text/plain", "buffer": data} for name, data in pairs]
    user.page.locator(f".st-key-{key} input[type=file]").set_input_files(sent)


def enter(user, label, value):
    box = user.page.get_by_role("combobox", name=re.compile(label))
    box.fill(value)
    user.page.get_by_role("option", name=value).first.click()
    user.page.get_by_text("Open your own files").click()


def answer(dialog, question, label):
    dialog.locator("[class*=st-key-doubt-]", has_text=question).last.get_by_text(
        label, exact=True
    ).click()


def finish(user, name):
    user.page.locator(".st-key-import-open button").click()
    user.until(f"p.scene.name === '{name}'")
    return user.document()


def test_distances_alone_with_a_mark_a_direction_and_a_kept_site(visit):
    user, dialog = start(visit)
    expect(dialog).to_contain_text(f"{MAX_FILE_BYTES / 1e9:g}GB per file")
    give(user, "upload-distances", "unreachable-9999/times.csv")
    answer(dialog, "Does '9999' mean that there is no route?", "Yes")
    expect(dialog).to_contain_text("No route for 6 of 15 pairs")
    dialog.get_by_text("More options").click()
    user.choose("Rows", "facilities")
    expect(dialog).to_contain_text("Its rows are the facilities")
    enter(user, "stay open", "Birch")
    expect(dialog).to_contain_text("Kept open")
    document = finish(user, "times")
    assert document["distances"][0] == [4, 6, None, None, None]
    assert [site["id"] for site in document["facilities"] if site.get("keep")] == ["Birch"]


def test_a_shapefile_in_parts_and_then_a_workbook_with_every_option(visit):
    user, dialog = start(visit)
    parts = unzipped((INPUTS / "gis-files/places.zip").read_bytes())
    give(user, "upload-clients", ("places.shp", parts.pop("places.shp")))
    expect(dialog.get_by_role("alert")).to_contain_text("needs its .shx and .dbf")
    give(user, "parts-clients", *parts.items())
    expect(dialog).to_contain_text("the longitude from 'longitude'")

    towns = [["name", "x", "y", "pop"], ["Ash", 10.5, 60.1, 7], ["![a](b)", 10.7, 60.2]]
    sites = [["name", "x", "y", "existing"], ["Mill", 10.6, 60, "Y"], ["Quay", 10.9, 60.3, "N"]]
    give(user, "upload-clients", ("study.xlsx", workbook(Towns=towns, Depots=sites)))
    expect(dialog).to_contain_text("Passed over the sheet 'Depots'")
    answer(dialog, "What should an empty demand count as?", "1")
    answer(dialog, "What are the coordinates?", "Longitude and latitude")
    expect(dialog).to_contain_text("km on the globe")
    dialog.get_by_text("More options").click()
    expect(dialog.get_by_label("Coordinate system")).to_have_value("4326")
    enter(user, "Empty cells", "demand=3")
    expect(dialog).to_contain_text("taken as 3")
    user.choose("Facilities sheet", "Depots")
    expect(dialog).to_contain_text("Do the sites that 'existing' marks stay open?")
    dialog.get_by_role("tab", name="Facilities").click()
    dialog.get_by_role("combobox", name="keep", exact=True).click()
    user.page.get_by_role("option", name="existing").click()
    expect(dialog).to_contain_text("Kept open")
    document = finish(user, "study")
    assert (document["metric"], document["clients"][1]["demand"]) == ("haversine", 3)
    assert [site.get("keep", False) for site in document["facilities"]] == [True, False]


def test_a_doubt_is_a_question_whose_answer_can_change_and_little_else_shows(visit):
    user, dialog = start(visit, 768)
    other = "![pop](b) `65` :smile:"
    table = f"name,lon,lat,pop_total,{other}\nA,-71.4,41.8,900,40\nB,-71.3,41.5,100,2\n"
    give(user, "upload-clients", ("towns.csv", table.encode()))
    expect(dialog.get_by_role("radio", name="pop_total")).to_be_checked()
    for label, total in ((other, "42"), ("None: each counts 1", "2"), ("pop_total", "1,000")):
        answer(dialog, "Which column is the demand?", label)
        expect(dialog.locator("figcaption")).to_contain_text(f"a demand of {total} in all")
    expect(dialog.get_by_role("combobox")).to_have_count(0)
    for part in (dialog.locator(".pm-preview img"), user.keyed("import-open")):
        expect(part).to_be_in_viewport(ratio=1)

    give(user, "upload-clients", "edge-list-as-pairs/roads.csv")
    answer(dialog, "What are these distances?", "Links of a network")
    expect(dialog).to_contain_text("Each of its 7 nodes is a client and a site")
    assert finish(user, "roads")["distances"][0] == [0, 14, 23, 45, 52, 63, 54]

    user.press("Files")
    give(user, "upload-clients", "orlib-pmed-as-matrix/graph.txt")
    expect(dialog.get_by_label("Open at most")).to_have_value("2")
