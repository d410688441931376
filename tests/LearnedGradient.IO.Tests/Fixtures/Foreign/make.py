"""Writes the fixtures in this folder with mrcfile, zarr, Pillow, netCDF4 and h5py. The tests only read the results."""
import os
import shutil
import tempfile

import h5py
import mrcfile
import netCDF4
import numcodecs
import numpy as np
import zarr
from PIL import Image
from scipy.spatial.transform import Rotation

os.chdir(os.path.dirname(os.path.abspath(__file__)))
TILTS = np.array([0, 3.25, -3.25, 60, -60])


def ramp(slices, dtype, rows=5, columns=7):
    """Each value tells where it belongs."""
    s, r, c = np.indices((slices, rows, columns))
    return (1000 * s + 30 * r + c).astype(dtype)


def series(name, dtype, rows=3, extended=None, **header):
    with mrcfile.new(name, ramp(rows, dtype).swapaxes(0, 1).copy(), overwrite=True) as file:
        file.voxel_size = 12.5
        if extended is not None:
            file.set_extended_header(extended)
        for key, value in header.items():
            file.header[key] = value


def patch(name, offset, content):
    with open(name, "r+b") as file:
        file.seek(offset)
        file.write(content)


for name, dtype, rows in [("i1", "i1", 1), ("i2", "i2", 3), ("u2", "u2", 3), ("f2", "f2", 2), ("big", ">f4", 3)]:
    series(f"{name}.mrc", dtype, rows)
fei = np.zeros(5, mrcfile.dtypes.get_ext_header_dtype(b"FEI1"))
fei["Metadata size"], fei["Bitmask 1"], fei["Alpha tilt"], fei["Beta tilt"] = fei.itemsize, 0b11 << 7, TILTS, 1
series("fei.mrc", "f4", extended=fei, exttyp=b"FEI1")
series("serialem.st", "i2", extended=np.c_[100 * TILTS, np.ones((5, 2))].astype("<i2").ravel(), exttyp=b"SERI")
patch("serialem.st", 128, np.array([6, 0b101], "<i2").tobytes())
series("agard.st", "i2", extended=np.c_[TILTS, np.ones((5, 31))].astype("<f4").ravel())
patch("agard.st", 128, np.array([0, 32], "<i2").tobytes())
patch("agard.st", 208, bytes(8))  # Older than the signature and the stamp.

with tempfile.TemporaryDirectory() as root:
    def store(name, data, chunks=(2, 3, 4), **options):
        return zarr.array(data, store=zarr.DirectoryStore(f"{root}/{name}"), chunks=chunks, **options)

    store("blosc", ramp(3, "<u2"))
    store("bitshuffle", ramp(3, "<f4"), (3, 16, 16), compressor=numcodecs.Blosc("zstd", shuffle=2))
    store("zstd", ramp(3, ">i4"), compressor=numcodecs.Zstd())
    store("zlib", ramp(3, "<f8"), compressor=numcodecs.Zlib(), order="F")
    store("gzip", ramp(3, "<i2"), compressor=numcodecs.GZip())
    store("plain", ramp(3, ">f4"), compressor=None, order="F")
    store("sparse", np.where(ramp(3, "<f4") < 1000, -7, ramp(3, "<f4")), (1, 5, 4),
          compressor=None, fill_value=-7, write_empty_chunks=False)
    store("lzma", ramp(3, "<f4"), (3, 5, 7), compressor=numcodecs.LZMA())
    store("angles", TILTS, (2,))
    image = zarr.open_group(f"{root}/ome")
    image.array("full", ramp(3, "<u2")[None, None], chunks=(1, 1, 2, 3, 4), dimension_separator="/")
    image.attrs["multiscales"] = [{
        "axes": [{"name": "t"}, {"name": "c"}] + [{"name": name, "unit": "micrometer"} for name in "zyx"],
        "datasets": [{"path": "full", "coordinateTransformations": [{"type": "scale", "scale": [1, 1, 4, 3, 2]}]}]}]
    shutil.make_archive("zarr", "zip", root)

grey = Image.fromarray(ramp(1, "u1")[0])
grey.save("grey.bmp")
grey.convert("RGB").save("rgb.bmp")
grey.save("grey.jpg", quality=100)
grey.convert("RGB").save("progressive.jpg", quality=100, progressive=True)
Image.new("RGB", (7, 5), "red").save("colour.jpg")

with netCDF4.Dataset("packed.nc", "w") as file:
    file.createDimension("view", 5)
    file.createDimension("column", 7)
    packed = file.createVariable("sinogram", "i2", ("view", "column"), fill_value=-999)
    packed.scale_factor, packed.add_offset = 0.25, 40.0
    packed[:] = np.ma.masked_equal(ramp(1, "f8")[0], 126)
    theta = file.createVariable("theta", "i2", ("view",))
    theta.scale_factor, theta.units = 0.25, "degrees"
    theta[:] = TILTS

np.savez("views-first.npz", data=ramp(3, "f4").swapaxes(0, 1).copy() / 1000, theta=TILTS)


def logged(name, levels, links):
    """A scan whose angles come after links ** levels other objects."""
    with h5py.File(name, "w", libver="latest") as file:
        inner = file.create_dataset("value", data=1)
        for level in range(levels):
            group = file.create_group(f"log{level}")
            for link in range(links):
                group[f"entry{link}"] = inner
            inner = group
        file["exchange/data"] = ramp(3, "u2").swapaxes(0, 1)
        file["exchange/theta"] = TILTS
        file["measurement/instrument/detector/actual_pixel_size_x"] = 2.0


logged("logged.h5", 2, 150)
with h5py.File("deep.h5", "w", libver="latest") as file:
    file["/".join(["g"] * 20) + "/near"] = ramp(3, "u2")
    file["/".join(["g"] * 40) + "/far"] = ramp(3, "u2")

with h5py.File("shrunk.h5", "w", libver="latest") as file:
    file.create_dataset("frames", data=ramp(3, "u2"), maxshape=(None, 5, 7))
    space = h5py.h5s.create_simple((6, 5, 7), (h5py.h5s.UNLIMITED, 5, 7))
    space.select_hyperslab((0, 0, 0), (1, 1, 1), block=(h5py.h5s.UNLIMITED, 5, 7))
    settings = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    settings.set_virtual(space, b".", b"frames", space)
    h5py.h5d.create(file.id, b"virtual", h5py.h5t.STD_U16LE, space, dcpl=settings)
with h5py.File("shrunk.h5", "r") as file:
    assert file["virtual"].shape == (3, 5, 7)


def cil(name, origin, labels, lean=0.0):
    """The shadow of the point (3, -2, 1.5) of an object that turns anticlockwise about z, in CIL's layout."""
    axis, source, middle = np.array([1.0, 0, 0]), np.array([1.0, -40, 0]), np.array([2.5, 40, 1])
    panel = Rotation.from_euler("yx", [4, lean], degrees=True)
    across, up, angles = panel.apply([1, 0, 0]), panel.apply([0, 0, 1]), np.arange(6) * 0.9
    rows, columns = np.indices((14, 24))
    views = []
    for angle in angles:
        ray = axis + Rotation.from_euler("z", angle + 0.2).apply([3, -2, 1.5]) - source
        u, v, _ = np.linalg.solve(np.c_[across, up, -ray], source - middle)
        column, row = 11.5 + u / 1.25 * (-1 if "right" in origin else 1), 6.5 + v / 1.5 * (-1 if "top" in origin else 1)
        views.append(np.exp(-((columns - column) ** 2 + (rows - row) ** 2) / 1.5))
    order = [["angle", "vertical", "horizontal"].index(label) for label in labels]
    with h5py.File(name, "w", libver="latest") as file:
        entry = file.create_group("entry1/tomo_entry")
        data = entry.create_dataset("data/data", data=np.round(200 * np.transpose(views, order) + 10).astype("u1"))
        data.attrs.update(data_type="AcquisitionData", scale=200.0, offset=10.0, pixel_size_h=1.25, pixel_size_v=1.5,
                          panel_origin=origin, **{f"dim{at}": label for at, label in enumerate(labels)})
        parts = {"source/position": source, "detector/position": middle, "detector/direction_x": across,
                 "detector/direction_y": up, "rotation_axis/position": axis, "rotation_axis/direction": [0, 0, 1],
                 "angles": angles}
        for key, value in parts.items():
            entry[f"config/{key}"] = np.float32(value)
        entry["config/angles"].attrs.update(angle_unit="radian", initial_angle=0.2)


cil("cil-bottom-left.nxs", "bottom-left", ["vertical", "angle", "horizontal"])
cil("cil-top-right.nxs", "top-right", ["angle", "vertical", "horizontal"])
cil("cil-bottom-right.nxs", "bottom-right", ["horizontal", "angle", "vertical"])
cil("cil-leaning.nxs", "bottom-left", ["angle", "vertical", "horizontal"], lean=20)
