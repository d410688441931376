"""Writes the fixtures in this folder with other projects' libraries. The tests only read the results."""
import os

import h5py
import numpy as np
import scipy.io
import tifffile
from PIL import Image

os.chdir(os.path.dirname(os.path.abspath(__file__)))


def ramp(slices, rows, columns, dtype="f4", offset=0):
    """Each value tells where it belongs."""
    s, r, c = np.indices((slices, rows, columns))
    return (1000 * s + 30 * r + c + offset).astype(dtype)


def projections(*args, **kwargs):
    return ramp(*args, **kwargs).transpose(1, 0, 2)


def numpy_archives():
    np.savez("one.npz", sino=ramp(3, 8, 9, ">i2"), theta=np.arange(8) * 22.5, note="text", pose=np.eye(3))
    np.savez_compressed("two.npz", first=np.asfortranarray(ramp(3, 4, 5)), second=ramp(1, 4, 5, "f8", 0.5)[0])


def tiffs():
    grey = dict(photometric="minisblack")
    tifffile.imwrite("strips.tif", ramp(3, 7, 5, "f8"), rowsperstrip=2, byteorder=">", **grey)
    tifffile.imwrite("tiles.tif", ramp(2, 20, 21, "i2", -500), tile=(16, 16), compression="zlib", predictor=True, **grey)
    tifffile.imwrite("big.tif", ramp(2, 3, 5, "f8", 0.25), bigtiff=True, **grey)
    tifffile.imwrite("big-endian.tif", ramp(1, 2, 2)[0], bigtiff=True, byteorder=">")
    tifffile.imwrite("imagej.tif", ramp(5, 6, 7, "f4"), imagej=True, truncate=True, byteorder=">")
    tifffile.imwrite("colour.tif", np.zeros((2, 2, 3), "u1"))
    with tifffile.TiffWriter("thumbnail.tif") as tiff:
        tiff.write(ramp(1, 2, 2, "u1")[0], subfiletype=1)
        tiff.write(ramp(1, 6, 7, "u1")[0])
    with tifffile.TiffWriter("uneven.tif") as tiff:
        tiff.write(ramp(1, 2, 2)[0])
        tiff.write(ramp(1, 6, 7)[0])
    floats = Image.fromarray(ramp(1, 6, 7, "f4", 0.5)[0])
    floats.save("lzw.tif", compression="tiff_lzw")
    floats.save("predictor.tif", compression="tiff_adobe_deflate", tiffinfo={317: 3})
    floats.save("packbits.tif", compression="packbits")


def pngs():
    Image.fromarray(ramp(1, 6, 7, "u1")[0]).save("grey8.png")
    Image.fromarray(ramp(1, 6, 7, "u2", 40000)[0]).save("grey16.png")
    Image.fromarray(ramp(1, 6, 7, "u1")[0]).convert("RGBA").save("rgba.png")
    Image.new("RGB", (2, 2), (1, 2, 3)).save("colour.png")


def hdf5():
    def put(file, name, data, units):
        file.create_dataset(name, data=data).attrs["units"] = units

    with h5py.File("exchange.h5", "w", libver="latest") as f:
        f.create_dataset("exchange/data", data=projections(3, 4, 5, "u2"), chunks=(3, 2, 2), compression="gzip", shuffle=True)
        f["exchange/data_white"] = projections(3, 2, 5, ">f4", 5000)
        f["exchange/data_dark"] = projections(3, 1, 5, "i4", -7)[0]
        put(f, "exchange/theta", np.radians([0, 45, 90, 135]), "rad")
        put(f, "measurement/instrument/detector/actual_pixel_size_x", 6.5, np.bytes_("microns"))
    with h5py.File("sinogram-order.h5", "w", libver="latest") as f:
        f.create_dataset("exchange/data", data=ramp(3, 4, 5)).attrs["axes"] = "y:theta:x"
        f["exchange/theta"] = np.arange(3.0)
    with h5py.File("nxtomo.h5", "w", libver="latest") as f:
        views, flats, darks = projections(2, 4, 5), projections(2, 2, 5, offset=5000), projections(2, 1, 5, offset=7)
        frames = np.concatenate([darks, flats[:1], views[:3], flats[1:], views[3:], views[:1]])
        detector = f.create_group("entry/instrument/detector")
        f.create_dataset("raw", data=frames, chunks=(1, 2, 5), compression="gzip")
        layout = h5py.VirtualLayout(frames.shape, "f4")
        layout[:] = h5py.VirtualSource(".", "raw", frames.shape)
        detector.create_virtual_dataset("data", layout)
        detector["image_key"] = [2, 1, 0, 0, 0, 1, 0, 3]
        put(detector, "x_pixel_size", 2e-6, "m")
        put(f, "entry/sample/rotation_angle", [0.0, 0, 10, 20, 30, 30, 40, 10], "degree")
        f["entry/data/data"] = h5py.SoftLink("/entry/instrument/detector/data")
    with h5py.File("virtual.h5", "w", libver="latest") as f:
        shape = (1, 600, 600)
        f.create_dataset("raw", data=np.ones(shape, "f4"), chunks=shape, compression="gzip")
        for name, source in ("slow", "."), ("orphan", "missing.h5"):
            layout = h5py.VirtualLayout(shape, "f4")
            layout[:] = h5py.VirtualSource(source, "raw", shape)
            f.create_virtual_dataset(name, layout)
    with h5py.File("plain.h5", "w") as f:
        f["run/a"] = ramp(2, 4, 5, "f2")
        f["run/b"] = ramp(1, 4, 5, "u1")[0]
    with h5py.File("external.h5", "w") as f:
        f["exchange/data"] = h5py.ExternalLink("sinogram-order.h5", "/exchange/data")
    with h5py.File("links.h5", "w", libver="latest") as f:
        f["data"] = h5py.ExternalLink("missing.h5", "data")
        f["flat"] = ramp(1, 4, 5)[0]
        f["loop"] = h5py.SoftLink("/")


def matlab():
    pages = ramp(2, 4, 5, "f8").transpose(1, 2, 0)
    others = dict(cell=np.array([1, "a"], object), wave=np.ones((9, 9), complex), title="text")
    scipy.io.savemat("plain.mat", dict(others, result=dict(stack=pages)), do_compression=True)
    parameters = dict(
        angles=[0.0, 0.1, 0.2, 0.3], distanceSourceOrigin=41.066, distanceSourceDetector=np.uint8(55),
        pixelSize=0.005, pixelSizePost=0.02, distanceUnit="cm")
    scipy.io.savemat("ctdata.mat", dict(CtData=dict(sinogram=ramp(1, 4, 5)[0], parameters=parameters)))
    cone = ramp(2, 4, 5).transpose(2, 1, 0)
    scipy.io.savemat("cone.mat", dict(CtData=dict(sinogram=cone, parameters=parameters)), do_compression=True)
    with h5py.File("v73.mat", "w", userblock_size=512) as f:
        f.create_dataset("stack", data=pages.T).attrs["MATLAB_class"] = np.bytes_("double")
        f.create_dataset("names", data=np.ones((9, 9), "u2")).attrs["MATLAB_class"] = np.bytes_("char")
    with open("v73.mat", "r+b") as f:
        f.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


for write in numpy_archives, tiffs, pngs, hdf5, matlab:
    write()
