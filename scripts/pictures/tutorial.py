"""Follow docs/tutorial.md, a function a section. Change the two together."""

from scripts.pictures.camera import Camera

_CLIENTS = ((8, 62), (10, 40), (25, 72), (26, 38), (42, 76), (44, 46), (68, 34), (96, 60))
_FACILITIES = {"A": ((18, 52), (40, 26)), "B": ((38, 62), (60, 60), (80, 48))}


def take(camera: Camera) -> None:
    camera.open("/")
    for section in (_draw, _set_limits, _step_through, _break_and_mend, _price_fairness):
        section(camera)


def _draw(camera: Camera) -> None:
    page = camera.page
    camera.press("Draw")
    for point in _CLIENTS:
        page.mouse.click(*camera.pixel(*point))
    camera.press("Add facilities")
    for group, points in _FACILITIES.items():
        page.get_by_label("Group to use").select_option(group)
        for point in points:
            page.mouse.click(*camera.pixel(*point))
        camera.settle()
    camera.press("Select and move")
    page.mouse.click(*camera.pixel(*_CLIENTS[4]))
    camera.fill("Demand", 5)
    camera.save("tutorial-draw")
    camera.press("Deselect")


def _set_limits(camera: Camera) -> None:
    camera.press("Edit")
    _open_part(camera, "Radii")
    camera.page.get_by_text("One radius L for all").click()
    camera.fill("L", 40)
    _open_part(camera, "Groups")
    camera.fill("Capacity of group 1", 1)
    camera.save("tutorial-limits")
    camera.press("Close")


def _step_through(camera: Camera) -> None:
    camera.page.locator(".pm-stages").get_by_text("Filter").click()
    camera.page.keyboard.press("ArrowRight")
    camera.save("tutorial-filter")
    camera.page.locator(".pm-stages").get_by_text("Result").click()
    camera.save("tutorial-result")


def _break_and_mend(camera: Camera) -> None:
    camera.press("Edit")
    _open_part(camera, "Radii")
    camera.fill("L", 30)
    camera.press("Close")
    camera.page.get_by_role("button", name="Allow 2 in B").wait_for()
    camera.save("tutorial-infeasible")
    camera.press("Multiply every radius by")


def _price_fairness(camera: Camera) -> None:
    camera.page.get_by_role("link", name="Trade-offs").click()
    camera.page.get_by_text("A. Cheapest plan (").first.wait_for()
    camera.save("tutorial-fairness")


def _open_part(camera: Camera, part: str) -> None:
    camera.page.locator(".st-key-part").get_by_text(part).click()
    camera.settle()
