"""The Files dialog offers each option of the command, and shows the account before it opens."""

import re

from playwright.sync_api import expect

from pmatmed.model.limits import MAX_FILE_BYTES
from tests.support.paths import INPUTS
from tests.support.reading import unzipped, workbook


def start(visit):
    user = visit()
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


def finish(user, name):
    user.page.locator(".st-key-import-open button").click()
    user.until(f"p.scene.name === '{name}'")
    return user.document()


def test_distances_alone_with_a_mark_a_direction_and_a_kept_site(visit):
    user, dialog = start(visit)
    expect(dialog).to_contain_text(f"{MAX_FILE_BYTES / 1e9:g}GB per file")
    give(user, "upload-distances", "unreachable-9999/times.csv")
    expect(dialog).to_contain_text("say so (--no-route 9999)")
    enter(user, "No route", "9999")
    expect(dialog).to_contain_text("no route for 6 of 15 pairs")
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
    expect(dialog).to_contain_text("lon from longitude")

    towns = [["name", "x", "y", "pop"], ["Ash", 10.5, 60.1, 7], ["![a](b)", 10.7, 60.2]]
    sites = [["name", "x", "y", "existing"], ["Mill", 10.6, 60, "Y"], ["Quay", 10.9, 60.3, "N"]]
    give(user, "upload-clients", ("study.xlsx", workbook(Towns=towns, Depots=sites)))
    expect(dialog.get_by_role("alert")).to_contain_text("--fill demand=0")
    expect(dialog).to_contain_text("passed over the sheet 'Depots'")
    enter(user, "Empty cells", "demand=3")
    expect(dialog).to_contain_text("could be degrees")
    dialog.get_by_label("System").fill("4326")
    user.page.keyboard.press("Enter")
    expect(dialog).to_contain_text("km on the globe")
    user.choose("Facilities sheet", "Depots")
    expect(dialog).to_contain_text("--column keep=existing")
    dialog.get_by_role("tab", name="Facilities").click()
    dialog.get_by_role("combobox", name="keep", exact=True).click()
    user.page.get_by_role("option", name="existing").click()
    expect(dialog).to_contain_text("Kept open")
    document = finish(user, "study")
    assert (document["metric"], document["clients"][1]["demand"]) == ("haversine", 3)
    assert [site.get("keep", False) for site in document["facilities"]] == [True, False]
