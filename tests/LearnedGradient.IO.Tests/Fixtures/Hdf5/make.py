"""Writes the fixtures in this folder with HDF5's own library and its filters' own. The tests only read the results.

Needs Debian's python3-h5py, python3-hdf5plugin, python3-scipy, python3-zstandard and bitshuffle.
"""
import os
import struct
import zlib

import bitshuffle.h5
import h5py
import hdf5plugin
import numpy as np
import scipy.io
import zstandard
from h5py import h5d, h5p, h5s, h5t

os.chdir(os.path.dirname(os.path.abspath(__file__)))
os.makedirs("parts", exist_ok=True)


def ramp(slices, rows, columns, dtype="u2", offset=0):
    """Each value tells where it belongs."""
    s, r, c = np.indices((slices, rows, columns))
    return (1000 * s + 30 * r + c + offset).astype(dtype)


def projections(*args, **kwargs):
    return ramp(*args, **kwargs).transpose(1, 0, 2)


def create(name):
    return h5py.File(name, "w", libver="latest")


def properties(*steps):
    result = h5p.create(h5p.DATASET_CREATE)
    for step in steps:
        step(result)
    return result


def low_level(file, name, data, plist, maxshape=None):
    h5d.create(file.id, name.encode(), h5t.py_create(data.dtype), h5s.create_simple(data.shape, maxshape), dcpl=plist)
    return file[name]


def layouts():
    data = ramp(5, 15, 14)
    for name, version in ("layouts-old.h5", "earliest"), ("layouts-new.h5", "latest"):
        with h5py.File(name, "w", libver=version) as f:
            f["contiguous"] = data.astype(">i4")
            f["type"] = np.dtype(">f8")
            f.create_dataset("named_type", data=data, dtype=f["type"], compression="gzip")
            low_level(f, "compact", data, properties(lambda p: p.set_layout(h5d.COMPACT)))[...] = data
            early = properties(lambda p: p.set_chunk((2, 4, 5)), lambda p: p.set_alloc_time(h5d.ALLOC_TIME_EARLY))
            low_level(f, "implicit", data, early, (5, 20, 16))[...] = data
            for label, packing in ("plain", None), ("packed", "gzip"):
                chunked = dict(data=data, chunks=(2, 4, 5), compression=packing)
                f.create_dataset(f"single_{label}", data=data, chunks=data.shape, compression=packing)
                f.create_dataset(f"fixed_{label}", maxshape=(9, 30, 16), **chunked)
                f.create_dataset(f"first_{label}", maxshape=(None, 30, 14), **chunked)
                f.create_dataset(f"middle_{label}", maxshape=(7, None, 16), **chunked)
                f.create_dataset(f"last_{label}", maxshape=(5, 15, None), **chunked)
                f.create_dataset(f"tree_{label}", maxshape=(None, None, 14), **chunked)
            f.create_dataset("many_fixed", data=data, chunks=(1, 1, 1) if version == "latest" else (1, 1, 7))
            f.create_dataset("many_first", data=data, chunks=(1, 1, 3 if version == "latest" else 14), maxshape=(None, 15, 14))
            f.create_dataset("many_tree", data=data, chunks=(1, 1, 7), maxshape=(None, None, 14))
            f.create_dataset("five_axes", data=data[None, ..., None], chunks=(3, 2, 4, 5, 2), maxshape=(3, 5, 15, 14, 2))
            sparse = f.create_dataset("sparse", (140000, 2, 3), "u2", chunks=(1, 2, 3), maxshape=(None, 2, 3), fillvalue=7)
            sparse[139998] = ramp(1, 2, 3)[0]
            crowd = f.create_group("crowd")
            for i in range(120):
                crowd[f"member_number_{i}"] = h5py.SoftLink("/type")
            crowd["member_number_60a"] = h5py.SoftLink("/compact")
    with create("raw-files.h5") as f:
        data[:2].tofile("parts/first.bin")
        with open("parts/second.bin", "wb") as raw:
            raw.write(b"header" + data[2:].tobytes())
        pieces = [("parts/first.bin", 0, data[:2].nbytes), ("parts/second.bin", 6, h5py.h5f.UNLIMITED)]
        f.create_dataset("data", data.shape, "u2", external=pieces)


def filters():
    data = ramp(3, 37, 29)
    with create("filters.h5") as f:
        def put(name, dtype="u2", **options):
            return f.create_dataset(name, data=data.astype(dtype), chunks=data.shape, **options)

        def put_chunk(name, chunk, id, settings=(), mask=0, **options):
            dataset = f.create_dataset(
                name, data.shape, "u2", chunks=data.shape, compression=id, compression_opts=settings,
                allow_unknown_filter=True, **options)
            dataset.id.write_direct_chunk((0, 0, 0), chunk, mask)

        put("gzip", "f4", compression="gzip", shuffle=True, fletcher32=True)
        put("checksum", fletcher32=True)
        put("lzf", compression="lzf", shuffle=True)
        put("scaled_integers", ">i4", scaleoffset=0, fillvalue=1031)
        put("scaled_floats", "f8", scaleoffset=2)
        put("lz4", "i4", **hdf5plugin.LZ4(nbytes=3000))
        put("lz4_stored", **hdf5plugin.LZ4(nbytes=3000))
        put("bitshuffle", compression=32008, compression_opts=(0, 0))
        put("bitshuffle_lz4", "f4", compression=32008, compression_opts=(512, 2))
        for codec, shuffle in ("blosclz", 1), ("lz4", 1), ("lz4hc", 2), ("zlib", 0), ("zstd", 2), ("snappy", 1):
            put(f"blosc_{codec}", "f4", **hdf5plugin.Blosc(codec, 5, shuffle))
        put("blosc_stored", **hdf5plugin.Blosc("lz4", 0, 1))
        put("bzip2", **hdf5plugin.BZip2())

        # Debian has no plugins for these two, so their chunks are put together from the two libraries.
        put_chunk("zstd", zstandard.compress(data.tobytes()), 32015)
        flat, whole = data.ravel(), data.size // 8 * 8
        planes = [bitshuffle.bitshuffle(flat[i:min(i + 1024, whole)]) for i in range(0, whole, 1024)]
        blocks = [zstandard.compress(block.tobytes()) for block in planes]
        framed = b"".join(struct.pack(">I", len(block)) + block for block in blocks)
        put_chunk("bitshuffle_zstd", struct.pack(">QI", data.nbytes, 2048) + framed + flat[whole:].tobytes(), 32008, (1024, 3))

        put_chunk("skips_first", zlib.compress(data.tobytes()), "gzip", 4, mask=1, shuffle=True)
        put_chunk("skips_second", data.view("u1").reshape(-1, 2).T.tobytes(), "gzip", 4, mask=2, shuffle=True)

        # Large enough to be unpacked only in part, and with matches far enough apart for BloscLZ's long distances.
        s, r, c = np.indices((1, 300, 500))
        repeating = ((r % 20 * 500 + c) ** 2 % 251).astype("u1")
        f.create_dataset("large_gzip", data=repeating, chunks=repeating.shape, compression="gzip")
        f.create_dataset("large_blosc", data=repeating, chunks=repeating.shape, **hdf5plugin.Blosc("blosclz", 9, 0))


def virtual():
    data = ramp(6, 4, 5)
    with create("parts/sources.h5") as f:
        f.create_dataset("whole", data=data, chunks=(4, 3, 5), maxshape=(None, 4, 5), compression="gzip")
        f["even"], f["odd"], f["left"], f["right"] = data[::2], data[1::2], data[..., :2], data[..., 2:]
        f["fractions"] = data + 0.75
        f["channels"] = np.stack([data + 1, data], axis=-1)
        f["spread"] = data.repeat(2, axis=1).repeat(3, axis=2)
        for page in range(6):
            f[f"page_{page}"] = data[page]
        sources = {name: h5py.VirtualSource("parts/sources.h5", name, f[name].shape) for name in f}

    for name, version in ("virtual-old.h5", "earliest"), ("virtual-new.h5", "latest"):
        with h5py.File(name, "w", libver=version) as f:
            def put(name, *parts, dtype="u2"):
                layout = h5py.VirtualLayout(data.shape, dtype)
                for where, source in parts:
                    layout[where] = source
                f.create_virtual_dataset(name, layout, fillvalue=9)

            def growing(name, target, source_name, source):
                plist = properties(lambda p: p.set_virtual(target, b"parts/sources.h5", source_name, source))
                h5d.create(f.id, name, h5t.NATIVE_UINT16, endless((1, 4, 5)), dcpl=plist)

            def endless(shape):
                space = h5s.create_simple(shape, (h5s.UNLIMITED, 4, 5))
                space.select_hyperslab((0, 0, 0), (h5s.UNLIMITED, 1, 1), block=(1, 4, 5))
                return space

            put("interleaved", (np.s_[::2], sources["even"]), (np.s_[1::2], sources["odd"]))
            put("modules", (np.s_[:, :, :2], sources["left"]), (np.s_[:, :, 2:], sources["right"]))
            put("pages", *[(page, sources[f"page_{page}"]) for page in range(6)])
            put("frames", *[(page, sources["whole"][page]) for page in range(6)], dtype="f4")
            put("converted", (..., sources["fractions"]), dtype="i4")
            put("channel", (..., sources["channels"][:, :, :, 1]))
            put("thinned", (..., sources["spread"][:, ::2, 1::3]))
            put("nested", (..., h5py.VirtualSource(".", "interleaved", data.shape)))
            put("unmapped", (np.s_[:3], sources["whole"][:3]))
            put("circular", (..., h5py.VirtualSource(".", "circular", data.shape)))
            put("misnamed", (..., h5py.VirtualSource("parts/sources.h5", "absent", data.shape)))
            put("short", (..., h5py.VirtualSource("parts/sources.h5", "even", data.shape)))
            put("moved", (..., h5py.VirtualSource("/beamline/visit/parts/sources.h5", "whole", data.shape)))
            f["moved_link"] = h5py.ExternalLink("/beamline/visit/parts/sources.h5", "whole")
            growing(b"growing", endless((1, 4, 5)), b"whole", endless((6, 4, 5)))
            growing(b"numbered", endless((1, 4, 5)), b"page_%b", h5s.create_simple((4, 5)))


def nxtomo():
    frames = np.concatenate([projections(3, 1, 5, offset=7), projections(3, 2, 5, offset=5000), projections(3, 4, 5)])
    angles = [0.0, 0, 0, 10, 20, 30, 40]
    with create("nxtomo.h5") as f:
        f.create_dataset("frames", data=frames, chunks=(2, 2, 3), compression="gzip")

        def entry(name, data=None, lost=None, angles=angles):
            detector = f.create_group(f"{name}/instrument/detector")
            detector["image_key"] = [2, 1, 1, 0, 0, 0, 0]
            detector.create_dataset("x_pixel_size", data=6.5).attrs["units"] = "um"
            f[f"{name}/sample/rotation_angle"] = angles
            if lost is not None:
                layout = h5py.VirtualLayout(frames.shape, "u2")
                for frame in range(len(frames)):
                    layout[frame] = h5py.VirtualSource("gone.h5" if frame in lost else ".", "frames", frames.shape)[frame]
                detector.create_virtual_dataset("data", layout)
            elif data is not None:
                detector.create_dataset("data", data=data, chunks=(2, 2, 3), compression="gzip")
            else:
                detector["data"] = f["frames"]
            return detector

        def turn(detector, **degrees):
            for name, angle in degrees.items():
                rotation = detector.create_dataset(f"transformations/{name}", data=float(angle))
                rotation.attrs.update(transformation_type="rotation", units="degree", vector=np.eye(3)["xyz".index(name[1])])
                rotation.attrs.update({f"note_{i}": i for i in range(9)})

        entry("x_flag", frames[:, :, ::-1])["x_flipped"] = True
        entry("y_flag", frames[:, ::-1]).update(x_flipped=False, y_flipped=True)
        turn(entry("about_y", frames[:, :, ::-1]), ry=180)
        turn(entry("about_x", frames[:, ::-1]), rx=-180, ry=0)
        turn(entry("about_both", frames[:, ::-1, ::-1]), rx=180, ry=180)
        turn(entry("z_upwards", frames[:, :, ::-1]), ry=0, rz=180)
        turn(entry("tilted"), ry=3)
        for name, size, unit in ("magnified", 650, "nm"), ("zero_size", 0, "m"), ("text_size", "1", "m"), ("odd_unit", 2, "ell"):
            entry(name)
            f.create_dataset(f"{name}/sample/x_pixel_size", data=size).attrs["units"] = unit
        entry("nan_dark", angles=[np.nan] + angles[1:])
        entry("nan_view", angles=angles[:-1] + [np.nan])
        entry("standing", angles=[5.0] * 7)
        entry("lost_dark", lost=[0])
        entry("lost_flat", lost=[2])
        entry("lost_view", lost=[6])


def exchange():
    with create("parts/frames.h5") as f:
        f["data"] = projections(3, 4, 5)

    def scan(name, **members):
        with create(name) as f:
            folder = "/beamline" if name.startswith("parts") else "parts"
            f["exchange/data"] = h5py.ExternalLink(f"{folder}/frames.h5", "data")
            for member, value in members.items():
                f[member.replace("__", "/").replace("aps/", "process/acquisition/")] = value

    blank, flats = np.zeros((1, 3, 5), "u2"), projections(3, 2, 5, offset=5000)
    steps = dict(aps__rotation__rotation_start=[5.0], aps__rotation__rotation_step=[-2.5])
    constants = dict(aps__flat_fields__flat_field_value=[9000.0], aps__dark_fields__dark_field_value=[100.0])
    scan("constants.h5", exchange__data_white=blank, exchange__data_dark=blank, **constants, **steps)
    measured = dict(exchange__data_white=flats, exchange__data_dark=flats - 4993, exchange__theta=[0, 1, 2, 3])
    scan("measured.h5", **measured, **constants, **steps)
    scan("blank-flat.h5", exchange__data_white=blank, aps__flat_fields__flat_field_value=[0.0])
    scan("one-blank-flat.h5", exchange__data_white=np.concatenate([blank, flats]))
    scan("lost-links.h5", exchange__data_white=h5py.ExternalLink("flats.h5", "data"), exchange__theta=h5py.SoftLink("/motor"))
    scan("parts/moved.h5")


def extra_axes():
    sinogram, stack = ramp(1, 4, 5)[0], ramp(3, 4, 5)
    np.save("axes.npy", sinogram[None, :, :, None])
    np.savez(
        "axes.npz", c=stack[:, None], fortran=np.asfortranarray(stack[None]), flat=np.asfortranarray(sinogram[None, :, None]),
        kept=stack[:, :1], angles=np.arange(9.0), theta_deg=np.arange(4.0).reshape(1, 4, 1, 1))
    pages = stack.transpose(1, 2, 0)
    scipy.io.savemat("axes.mat", dict(sino=pages[:, :, None], anglesRad=np.radians([[0], [45], [90], [135]]), angleStep=45))


for write in layouts, filters, virtual, nxtomo, exchange, extra_axes:
    write()
