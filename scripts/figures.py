"""Lays out the manual's pictures. It needs Pillow and the DejaVu fonts."""

from pathlib import Path
from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

Array = NDArray[np.floating[Any]]

DOCS = Path(__file__).resolve().parent.parent / "docs"

GAP = 4
LABEL_HEIGHT = 26

# The eye tells no more apart, and the file is a third smaller than with 256.
GREY_LEVELS = 64


def save(path: Path, columns: Sequence[tuple[str, Sequence[Array]]], window: tuple[float, float], zoom: int = 1) -> None:
    """Writes a PNG with a column for each label and its images, which all have one size and one window."""
    first = columns[0][1]
    height, width = (zoom * side for side in first[0].shape)
    page = Image.new("L", (len(columns) * (width + GAP) - GAP, LABEL_HEIGHT + len(first) * (height + GAP) - GAP), 255)
    font = ImageFont.truetype("DejaVuSans.ttf", 14)
    for column, (label, images) in enumerate(columns):
        left = column * (width + GAP)
        ImageDraw.Draw(page).text((left + width / 2, LABEL_HEIGHT / 2), label, fill=0, font=font, anchor="mm")
        for row, image in enumerate(images):
            levels = np.round((GREY_LEVELS - 1) * np.clip((image - window[0]) / (window[1] - window[0]), 0, 1))
            grey = np.round(levels * 255 / (GREY_LEVELS - 1)).astype(np.uint8).repeat(zoom, 0).repeat(zoom, 1)
            page.paste(Image.fromarray(grey), (left, LABEL_HEIGHT + row * (height + GAP)))

    path.parent.mkdir(exist_ok=True)
    page.save(path, optimize=True)
