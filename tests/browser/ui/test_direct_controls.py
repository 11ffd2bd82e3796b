"""What one click or key reaches on a fresh page: a capacity, a point, the paper."""

from playwright.sync_api import expect

from pmatmed.formats.samples import load_sample


def test_a_click_on_a_quota_changes_its_capacity(visit):
    user = visit("?sample=own-pair")
    user.press("Change the capacity of village")
    for _ in range(2):
        user.press("Raise the capacity")
    assert user.document()["matroid"]["capacities"] == {"village": 5, "island": 1}


def test_shift_and_an_arrow_move_the_point_that_a_bracket_selected(visit):
    user = visit("?sample=own-pair&step=instance.0")
    before = load_sample("own-pair").to_dict()["clients"][0]
    user.page.keyboard.press("]")
    user.page.keyboard.press("Shift+ArrowRight")
    assert user.document()["clients"][0]["x"] > before["x"]
    assert user.query()["step"] == "instance.0"


def test_the_paper_is_cited_on_the_page_and_at_the_step(visit):
    user = visit("?sample=thirds-to-halves&step=half.0")
    expect(user.panel).to_contain_text("Lemma 8 (half-integrality)")
    user.page.get_by_text("The paper", exact=True).click()
    doi = "10.4230/LIPIcs.APPROX/RANDOM.2023.7"
    expect(user.page.get_by_role("link", name=doi)).to_have_attribute(
        "href", f"https://doi.org/{doi}"
    )
