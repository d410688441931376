"""HTML for notebooks, made with NumPy alone."""

import base64
import struct
import zlib
from html import escape
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SHOWN_WIDTH = 300
_MAX_SIDE = 600


def table(rows: list[tuple[str, str]]) -> str:
    left = 'style="text-align:left"'
    return "<table>" + "".join(f"<tr><th {left}>{escape(a)}</th><td {left}>{escape(b)}</td></tr>" for a, b in rows) + "</table>"


def planes(volume: NDArray[Any], voxel_size: tuple[float, ...]) -> str:
    """The middle slice, and the xz and yz planes through the middle, in one window."""
    cuts = [("", volume, voxel_size)]
    if volume.ndim == 3:
        names = ("slice", "row", "column") if len(volume) > 1 else ("slice",)
        cuts = [(f"{name} {volume.shape[axis] // 2}", np.moveaxis(volume, axis, 0)[volume.shape[axis] // 2],
                 voxel_size[:axis] + voxel_size[axis + 1:]) for axis, name in enumerate(names)]

    # A few wild values must not set the window.
    low, high = np.nanpercentile(np.concatenate([_thinned(cut).ravel() for _, cut, _ in cuts]), [0.5, 99.5])
    figures = ""
    for label, cut, (down, across) in cuts:
        height = np.clip(_SHOWN_WIDTH * cut.shape[0] * down / (cut.shape[1] * across), 8, 2 * _SHOWN_WIDTH)
        grey = np.nan_to_num(255 * np.clip((_thinned(cut) - low) / (high - low or 1), 0, 1)).astype(np.uint8)
        figures += (
            f'<figure style="margin:0"><img alt="{label or "image"}" style="width:{_SHOWN_WIDTH}px;height:{height:.0f}px" '
            f'src="data:image/png;base64,{base64.b64encode(_png(grey)).decode()}"><figcaption>{label}</figcaption></figure>')
    size = " × ".join(map(str, volume.shape)) + " voxels of " + " × ".join(f"{side:.4g}" for side in voxel_size)
    return f'<div style="display:flex;flex-wrap:wrap;gap:8px">{figures}</div><p>{size}, shown from {low:.3g} to {high:.3g}</p>'


def _thinned(cut: NDArray[Any]) -> NDArray[Any]:
    return cut[::-(-cut.shape[0] // _MAX_SIDE), ::-(-cut.shape[1] // _MAX_SIDE)]


def _png(grey: NDArray[np.uint8]) -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    # Each row starts with a zero, which says that it is not filtered.
    rows = np.pad(grey, ((0, 0), (1, 0))).tobytes()
    header = struct.pack(">IIBBBBB", grey.shape[1], grey.shape[0], 8, 0, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
