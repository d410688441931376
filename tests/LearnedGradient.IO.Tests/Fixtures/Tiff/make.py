"""Writes the fixtures in this folder with tifffile. The tests only read the results."""
import os

import numpy as np
import tifffile

os.chdir(os.path.dirname(os.path.abspath(__file__)))


def ramp(slices, dtype, rows=7, columns=37):
    """Each value tells where it belongs."""
    s, r, c = np.indices((slices, rows, columns))
    return (1000 * s + 30 * r + c).astype(dtype)


def write(name, data, **options):
    tifffile.imwrite(name, data, photometric="minisblack", **options)


write("truncated.tif", ramp(5, "u2"), truncate=True, rowsperstrip=2)
write("truncated-big.tif", ramp(5, "f4").reshape(1, 5, 7, 37), truncate=True, bigtiff=True)
with tifffile.TiffWriter("truncated-twice.tif") as tiff:
    tiff.write(ramp(5, "u2")[:2], truncate=True, photometric="minisblack")
    tiff.write(ramp(5, "u2")[2:], truncate=True, photometric="minisblack")

# MetaMorph gives six numbers for each plane, under a tag whose count is that of the planes.
planes = [(33628, "2I", 1, (0, 0), True), (33629, "2I", 5, (1, 1) * 5, True), (65000, "I", 20, (1,) * 20, True)]
write("metamorph.stk", ramp(5, "u2")[0], extratags=planes, metadata=None)
open("metamorph.stk", "ab").write(ramp(5, "u2")[1:].tobytes())

write("plain-tiles.tif", ramp(2, "u2"), tile=(16, 16), byteorder=">")
write("deflate.tif", ramp(2, "u2"), compression="zlib", rowsperstrip=3)
for dtype, order in (("u2", ">"), ("i4", "<"), ("u4", ">")):
    write(f"predictor-{dtype}.tif", ramp(2, dtype), compression="zlib", predictor=True, rowsperstrip=3, byteorder=order)
write("predictor-u1.tif", ramp(1, "u1")[0], compression="zlib", predictor=True)

write("wide-strips.tif", np.zeros((40, 8192), "u2"), compression="zlib", rowsperstrip=10)
write("wide-strip.tif", ramp(1, "u2", 300, 1024)[0], compression="zlib", predictor=True, rowsperstrip=300)
