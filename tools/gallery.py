"""Take the pictures in docs/gallery.md again, each from the call that stands under it.

Run it as `python tools/gallery.py [NAME ...]`, where a name is a picture's, such as `race`.
"""

import io
import re
import sys
from pathlib import Path

import PIL.Image
from harness import running_lab

from nnd_widgets.scenes.drawing import with_palette

DOCS = Path(__file__).parents[1] / "docs"
ENTRY = re.compile(r"\(images/(\w+)\.png\)\s+```python\n(.*?)```", re.DOTALL)


def main() -> None:
    calls = dict(ENTRY.findall((DOCS / "gallery.md").read_text(encoding="utf-8")))
    names = sorted(sys.argv[1:] or calls, key=lambda name: name == "card")  # the panels first
    cells = ["import nnd_widgets as nnd", *(calls[name] for name in names)]
    page = {"width": 1060, "device_scale_factor": 1.5}
    with running_lab() as lab, lab.open(lab.write(*cells), **page) as notebook:
        for index, name in enumerate(names):
            subject = (
                notebook.page.locator(".nnd-card") if name == "card" else notebook.panel(index)
            )
            picture = PIL.Image.open(io.BytesIO(subject.screenshot()))
            with_palette(picture.convert("RGB")).save(DOCS / f"images/{name}.png", optimize=True)


if __name__ == "__main__":
    main()
