"""The README's animation and its two still pictures."""

from PIL import Image

from scripts.pictures.camera import IMAGES, Camera

# The steps that the animation shows, as arguments of `Camera.go`.
_TOUR = (
    *(("lp-open", 0), ("filter-pick", 2), ("filter-pick", 3), ("filter-done", 0)),
    *(("balls-cell", 3), ("balls-core", 3), ("balls-guarded", 3), ("balls-unit", 3)),
    *(("half-vertex", 0), ("half-facility", 0), ("integral-pick", -1), ("integral-open", -1)),
    ("rounded", 0),
)


def take(camera: Camera) -> None:
    camera.page.set_viewport_size({"width": 1366, "height": 768})
    camera.open("/?sample=lake-villages")
    stills = []
    for step in _TOUR:
        camera.go(*step)
        stills.append(camera.screenshot())
    camera.go("balls-guarded")
    moving = _drag(camera, "Lodge")
    pauses = [1500] * len(stills) + [900] + [160] * (len(moving) - 2) + [1200]
    first, *rest = (
        frame.resize((1024, 576), Image.Resampling.LANCZOS) for frame in stills + moving
    )
    first.save(IMAGES / "demo.webp", save_all=True, append_images=rest, duration=pauses, quality=82)

    camera.open("/?sample=thirds-to-halves&step=half.0")
    camera.press("Look inside Q")
    camera.press("Walk to a corner")
    camera.save("walk")

    camera.open("/tradeoffs?sample=us-cities")
    camera.page.get_by_text("A. Cheapest plan (").first.wait_for()
    camera.save("tradeoffs")


def _drag(camera: Camera, facility: str) -> list[Image.Image]:
    """Frames of a facility being dragged, while the sets change around it."""
    points, mouse = camera.player("scene.facilities"), camera.page.mouse
    at = points["id"].index(facility)
    x, y = camera.pixel(points["x"][at], points["y"][at])
    mouse.move(x, y)
    mouse.down()
    frames = []
    for moved in range(6, 66, 6):
        mouse.move(x - moved, y + moved / 3)
        frames.append(camera.screenshot())
    mouse.up()
    return frames
