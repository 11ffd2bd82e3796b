"""The main page with its parts numbered, for docs/app.md."""

from PIL import ImageDraw, ImageFont

from scripts.pictures.camera import Camera, save_image

# In the order of the list in docs/app.md: an element, and the offset of its number from the
# element's top left corner.
_PARTS = (
    (".st-key-toolbar-main", 720, 20),
    (".pm-stages", 720, 16),
    (".pm-legend", 720, 14),
    (".pm-tools", 62, 20),
    (".pm-corner", -20, 16),
    (".pm-scrubber", 360, 8),
    (".pm-panel", 350, 20),
)


def take(camera: Camera) -> None:
    camera.open("/?sample=lake-villages")
    camera.go("balls-unit", 3)
    image = camera.screenshot()
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(19)
    for number, (selector, right, down) in enumerate(_PARTS, 1):
        box = camera.page.locator(selector).last.bounding_box()
        assert box
        centre = box["x"] + right, box["y"] + down
        pen.circle(centre, 14, fill="#c2185b")
        pen.text(centre, str(number), fill="white", font=font, anchor="mm", stroke_width=0.4)
    save_image(image, "app")
