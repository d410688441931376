"""Reads the results that PythonReaderTests lists. Each reader gives (samples, offset, step, voxel size in mm, provenance)."""
import glob
import gzip
import json
import logging
import sys
import zlib

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal


class Strict(logging.Handler):
    """tifffile and nibabel only log what they find wrong with a file."""

    def emit(self, record):
        sys.exit(record.getMessage())


def read_tiff(path):
    import tifffile
    with tifffile.TiffFile(path) as file:
        meta = file.imagej_metadata
        assert meta["images"] == len(file.pages) and meta["unit"] == "mm" and meta.get("cf", 0) == 0
        pixels, length = file.pages[0].tags["XResolution"].value
        voxel = [meta["spacing"], length / pixels, length / pixels]
        return file.asarray(), meta.get("c0"), meta.get("c1"), voxel, json.loads(meta["Info"])


def read_folder(path):
    slices = [read_tiff(name) for name in sorted(glob.glob(path + "*"))]
    assert all(one[1:] == slices[0][1:] for one in slices)
    return (np.squeeze([one[0] for one in slices]), *slices[0][1:])


def read_hdf5(path):
    import h5py
    with h5py.File(path, "r") as file:
        meta = file["volume"].attrs
        assert meta["voxel_size_unit"] == "mm"
        assert_allclose(meta["element_size_um"], 1000 * meta["voxel_size"])
        return file["volume"][()], meta.get("add_offset"), meta.get("scale_factor"), meta["voxel_size"], dict(file.attrs)


def read_nifti(path):
    import nibabel
    if path.endswith(".gz"):
        with open(path, "rb") as file:
            packed = file.read()
        assert zlib.decompressobj(wbits=31).decompress(packed) == gzip.decompress(packed), "more than one member"
    image = nibabel.load(path)
    assert image.header.get_xyzt_units()[0] == "mm"
    assert_allclose(image.get_qform(), image.get_sform(), atol=1e-5)
    (comment,) = image.header.extensions
    data, voxel = image.dataobj, image.header.get_zooms()[::-1]
    return np.squeeze(data.get_unscaled().T), data.inter, data.slope, voxel, json.loads(comment.get_content())


def read_mrc(path):
    import mrcfile
    assert mrcfile.validate(path, print_file=sys.stderr), path
    with mrcfile.open(path) as file:
        header, data = file.header, file.data.copy()
        assert_allclose([header.dmin, header.dmax, header.dmean, header.rms],
                        [data.min(), data.max(), data.mean(dtype=float), data.std(dtype=float)], rtol=1e-5)
        assert header.label[1].startswith(b"lgd reconstruct")
        return data, None, None, np.array(file.voxel_size.item()[::-1]) * 1e-7, None


def halved(array):
    padded = np.pad(array.astype(float), [(0, n % 2) for n in array.shape], constant_values=np.nan)
    blocks = padded.reshape([part for n in padded.shape for part in (n // 2, 2)])
    return np.nanmean(blocks, axis=tuple(range(1, blocks.ndim, 2)))


def read_zarr(path):
    import zarr
    group = zarr.open_group(path, mode="r")
    (image,) = group.attrs["multiscales"]
    levels = [group[level["path"]] for level in image["datasets"]]
    assert image["axes"] == [{"name": name, "type": "space", "unit": "millimeter"} for name in "zyx"[-levels[0].ndim:]]
    assert max(levels[-1].shape) <= 256 < max(levels[-2].shape)
    for fine, coarse in zip(levels, levels[1:]):
        assert_allclose(coarse[...], halved(fine[...]), rtol=0, atol=0.5 if fine.dtype == np.uint16 else 1e-6)
        assert dict(coarse.attrs) == dict(fine.attrs)
    meta, voxel = levels[0].attrs, image["datasets"][0]["coordinateTransformations"][0]["scale"]
    return levels[0][...], meta.get("add_offset"), meta.get("scale_factor"), voxel, group.attrs["provenance"]


def check(path, truth, bits, window, provenance):
    readers = {".tif": read_tiff, "/": read_folder, ".h5": read_hdf5, ".nii": read_nifti, ".gz": read_nifti, ".zarr": read_zarr,
               ".mrc": read_mrc}
    (read,) = [reader for ending, reader in readers.items() if path.endswith(ending)]
    samples, offset, step, voxel, recorded = read(path)
    values = np.load(truth)
    assert (samples.shape, samples.dtype) == (values.shape, np.uint16 if bits == 16 else np.float32), path
    assert_allclose(voxel[-values.ndim:], [0.75, 0.25, 0.25][-values.ndim:], rtol=1e-6, err_msg=path)
    assert recorded == provenance or read is read_mrc, path
    if bits == 32:
        assert_array_equal(samples, values, err_msg=path)
    else:
        assert (samples.min(), samples.max()) == (0, 65535), path
        expected = np.clip(values, *window) if window else values
        assert_allclose(offset + step * samples.astype(float), expected, rtol=0, atol=0.51 * step, err_msg=path)


logging.getLogger().addHandler(Strict(logging.WARNING))
with open(sys.argv[1]) as cases:
    for case in json.load(cases):
        check(**case)
