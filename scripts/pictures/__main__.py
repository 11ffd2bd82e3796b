"""Remake the pictures of the docs: all of them, or those of the pages named.

python -m scripts.pictures [readme] [tutorial] [algorithm] [app]
"""

import sys

from benchmarks.serving import launched, served
from scripts.pictures import algorithm, app, readme, tutorial
from scripts.pictures.camera import Camera

PAGES = {
    "readme": readme.take,
    "tutorial": tutorial.take,
    "algorithm": algorithm.take,
    "app": app.take,
}

if __name__ == "__main__":
    names = sys.argv[1:] or [*PAGES]
    if unknown := [name for name in names if name not in PAGES]:
        sys.exit(f"Unknown page {unknown[0]!r}. Choose from {', '.join(PAGES)}.")
    with served() as server, launched() as browser:
        for name in names:
            with browser.new_page(viewport={"width": 1280, "height": 720}) as page:
                PAGES[name](Camera(page, server.url))
