"""Saving the views inside a step, and the options for saving."""

from xml.etree import ElementTree


def words_in(svg):
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return " ".join("".join(text.itertext()) for text in texts)


def test_every_view_inside_a_step_saves_as_plain_svg_and_as_png(visit):
    user = visit("?sample=thirds-to-halves&step=half.0")
    user.press("Look inside Q")

    def check(view, words):
        user.press(view)
        saved = user.download("SVG")
        assert words in words_in(saved), view
        assert b"foreignObject" not in saved

    for view in ("Two families", "Follow a chain", "Walk to a corner", "What T charges"):
        check(view, "Cedar")
    check("Cheapest corner", "corner")
    user.tool("Last step")
    check("Add up the hops", "21")
    check("All the stages", "6. ")
    check("Add up the cost", "of 12")
    assert user.download("PNG").startswith(b"\x89PNG")


def test_a_map_saves_without_its_caption_and_fitted_to_its_sets(visit):
    user = visit("?sample=every-hop&step=instance.0")
    title = user.js("p.moment.step.title")
    user.js("p.zoom(8)")
    cropped = words_in(user.download("SVG"))
    user.page.get_by_label("Options for saving").filter(visible=True).click()
    user.page.get_by_label("With its caption").uncheck()
    user.page.get_by_label("Fit the sets on show").check()
    fitted = words_in(user.download("SVG"))
    names = user.js("p.scene.clients.id")
    assert (title in cropped, title in fitted) == (True, False)
    assert [all(name in words for name in names) for words in (cropped, fitted)] == [False, True]
