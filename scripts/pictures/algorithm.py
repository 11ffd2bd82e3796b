"""A picture of each stage of the paper's algorithm, for docs/algorithm.md."""

from scripts.pictures.camera import Camera

# The step that each picture shows, as arguments of `Camera.go`.
_STAGES = {
    "instance": ("instance", 0),
    "lp": ("lp-serve", 0),
    "filter": ("filter-done", 0),
    "balls": ("balls-unit", 3),
    "half": ("half-done", 0),
    "integral": ("integral-done", 0),
    "result": ("rounded", 0),
}


def take(camera: Camera) -> None:
    camera.page.set_viewport_size({"width": 1366, "height": 768})
    camera.open("/?sample=lake-villages")
    for name, step in _STAGES.items():
        camera.go(*step)
        column, controls = (
            camera.page.locator(part).bounding_box() for part in (".pm-left", ".pm-bottom")
        )
        assert column
        assert controls
        camera.save(
            f"stage-{name}",
            clip={**column, "height": controls["y"] - column["y"]},
            style=".pm-tools, .pm-corner { visibility: hidden }",
        )
