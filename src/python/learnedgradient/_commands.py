"""The commands of lgd as functions, with TomoPy's order of axes and its radians."""

import os
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._call import Progress, call, mapped, workspace
from ._errors import InputError, warn
from ._keywords import Keywords, is_path, numbers
from ._results import Result, Volume, _volume

Data = Union[ArrayLike, "os.PathLike[str]"]


def reconstruct(
    projections: Data, theta: Data | None = None, flat: Data | None = None, dark: Data | None = None,
    center: float | str | None = None, *, sinogram_order: bool | None = None, vectors: Data | None = None,
    progress: Progress = True, **options: Any,
) -> Volume:
    """Reconstructs a scan, and returns an array [slice, row, column] with its findings, verdict and voxel size.

    projections: an array [view, row, column], one sinogram [view, column], or the path of any scan that lgd reads. The values
        are line integrals, or raw intensities.
    theta: the angle of each view, in radians.
    flat, dark: the flat fields (I0) and dark fields, as arrays [frame, row, column] or [row, column], or paths.
    center: the center of rotation, as a detector column; (columns - 1) / 2 is the middle. By default it is found.
    sinogram_order: True if the array is [row, view, column]; False if a file is [view, row, column] and does not say so.
    vectors: in place of theta, ASTRA's cone_vec as [view, 12]; or with beam="parallel", its parallel3d_vec.
    progress: False for silence, or a function of the fraction that is done and a text.
    options: the flags of `lgd reconstruct`, such as method="fbp", sod=300, slices=(10, 20) or report="scan.html".
        output="volume.npy" keeps the result on disk. uncertainty=True gives the result its likely errors.
    """
    with workspace() as words:
        output = words.argument("output", options.pop("output", None) or words.file("volume"))
        if not output.lower().endswith(".npy"):
            raise InputError(f"output is '{output}'. Give a .npy file; learnedgradient.run writes the other formats.")
        errors = words.file("uncertainty") if options.get("uncertainty") is True else None
        options |= {"output": output, "center": center, "vectors": vectors} | ({"uncertainty": errors} if errors else {})
        scan = _scan(words, "projections", projections, theta, flat, dark, sinogram_order, options)
        result = call(words, ["reconstruct", scan], options, progress)
        return _volume(mapped(output), result, mapped(errors) if errors else None)


def info(
    projections: Data, theta: Data | None = None, flat: Data | None = None, dark: Data | None = None,
    center: float | str | None = None, *, sinogram_order: bool | None = None, **options: Any,
) -> Result:
    """Tells what lgd understands of a scan, as `reconstruct` would read it; or of a model, a geometry file or CT images."""
    return run("info", projections, theta, flat, dark, center, sinogram_order=sinogram_order, **options)


def evaluate(
    projections: Data | None = None, theta: Data | None = None, flat: Data | None = None, dark: Data | None = None,
    center: float | str | None = None, *, sinogram_order: bool | None = None, progress: Progress = True, **options: Any,
) -> Result:
    """Scores the learned method, and with compare=("fbp", "tv") tuned baselines. The result's `scores` are by method.

    A scan needs truth=volume or hold_out=K. Without a scan, simulated data are scored.
    """
    return run("evaluate", projections, theta, flat, dark, center, sinogram_order=sinogram_order, progress=progress, **options)


def train(
    like: Data | None = None, theta: Data | None = None, flat: Data | None = None, dark: Data | None = None,
    center: float | str | None = None, *, sinogram_order: bool | None = None, progress: Progress = True, **options: Any,
) -> Result:
    """Trains a model: self-supervised on the scan `like`, on data=images, or on phantoms. The result's `output` is its file.

    Ctrl-C leaves a checkpoint. resume=True continues it if the run's inputs were files; those of arrays are gone by then.
    """
    with workspace() as words:
        options["center"] = center
        options["like"] = _scan(words, "like", like, theta, flat, dark, sinogram_order, options) or None
        return call(words, ["train"], options, progress)


def run(
    command: str, source: Data | None = None, theta: Data | None = None, flat: Data | None = None, dark: Data | None = None,
    center: float | str | None = None, *, sinogram_order: bool | None = None, progress: Progress = True, **options: Any,
) -> Result:
    """Runs any command of lgd for the files that it writes, as in run("preview", projections, theta, output="look.html")."""
    with workspace() as words:
        options["center"] = center
        if command == "simulate" and source is not None:
            source = words.argument("image", source)
        elif source is not None and not is_path(source) and command in ("reconstruct", "preview") and not options.get("output"):
            raise InputError(f"{command} writes a file, and an array has no name to give it. Give output.")
        scan = _scan(words, "projections", source, theta, flat, dark, sinogram_order, options)
        return call(words, [command, scan] if scan else [command], options, progress)


def project(
    volume: ArrayLike, theta: ArrayLike | None = None, center: float | None = None, *, vectors: ArrayLike | None = None,
    geometry: "dict[str, Any] | str | os.PathLike[str] | None" = None, rows: int | None = None, columns: int | None = None,
    beam: str | None = None, pixel_size: float | None = None, noise: float = 0, progress: Progress = True, **options: Any,
) -> NDArray[np.float32]:
    """Projects a volume [slice, row, column] to [view, row, column], or an image to one sinogram [view, column].

    One of three describes the scan:
    theta: the angles of a parallel beam in radians, with `center` and `columns`. Detector pixels are as wide as the volume's.
    vectors: ASTRA's cone_vec, or with beam="parallel" its parallel3d_vec, with `rows` and `columns`.
    geometry: a geometry file or its dict, such as `info(scan).geometry`. The volume is scaled to fit its grid.

    The detector is by default as wide and as high as the volume, and pixel_size is 1. noise is Gaussian, as a fraction of the
    mean line integral. options are the flags of `lgd simulate`, such as seed.
    """
    array = numbers("volume", volume)
    if array.ndim not in (2, 3) or array.size == 0:
        raise InputError(f"volume has the shape {array.shape}. Give [slice, row, column] or [row, column].")
    given = {"theta": theta, "center": center, "vectors": vectors, "geometry": geometry, "rows": rows, "columns": columns,
             "beam": beam, "pixel_size": pixel_size}
    scale = 1.0
    if (described := _scanner(array.shape, {name: value for name, value in given.items() if value is not None})) is not None:
        # lgd would take values far below zero for Hounsfield units. A power of two changes no digit.
        geometry, scale = described, 2.0 ** int(np.frexp(float(array.min()))[1]) if array.min() < -1 else 1.0

    with workspace() as words:
        output = words.file("projections")
        image = words.argument("volume", array if scale == 1 else array / scale)
        call(words, ["simulate", image], {**options, "geometry": geometry, "noise": noise, "output": output}, progress)
        data = mapped(output)
    if scale != 1:
        data *= scale
    return data.swapaxes(0, 1) if data.ndim == 3 else data[:, np.newaxis] if array.ndim == 3 else data


def _scanner(shape: tuple[int, ...], given: dict[str, Any]) -> dict[str, Any] | None:
    """The geometry file for the keywords of `project`, or None if they give one."""
    allowed = {"theta": {"center", "columns", "pixel_size"}, "vectors": {"rows", "columns", "beam", "pixel_size"}, "geometry": ()}
    form = next((name for name in allowed if name in given), None)
    if form is None:
        raise InputError("Nothing describes the scan. Give theta, vectors or geometry.")
    if extra := sorted(given.keys() - {form, *allowed[form]}):
        raise InputError(f"{extra[0]} does not go with {form}. Leave it out.")
    if form == "geometry":
        return None

    pixel, count = given.get("pixel_size", 1), given.get("columns", shape[-1])
    image = {"rows": shape[-2], "columns": shape[-1], "pixelSize": pixel}
    if form == "theta":
        detector = {"count": count, "spacing": pixel, "center": given.get("center", (count - 1) / 2)}
        return {"beam": "parallel", "anglesDegrees": np.degrees(_radians(given["theta"])), "detector": detector, "image": image}

    slices = shape[0] if len(shape) == 3 else 1
    return {
        "version": 3, "beam": given.get("beam", "cone"), "vectors": numbers("vectors", given["vectors"]),
        "detector": {"count": count, "rows": given.get("rows", slices)},
        "image": {**image, "slices": slices, "sliceSpacing": pixel},
    }


def _scan(
    words: Keywords, name: str, source: Data | None, theta: Data | None, flat: Data | None, dark: Data | None,
    sinogram_order: bool | None, options: dict[str, Any],
) -> str:
    """Adds the options that say how to read a scan, and returns its path, which is empty without one."""
    if source is not None and not is_path(source):
        source = numbers(name, source)
        if source.ndim not in (2, 3):
            raise InputError(f"{name} has the shape {source.shape}. Give [view, row, column], or one sinogram [view, column].")
        options["projections"] = source.ndim == 3 and not sinogram_order
    elif sinogram_order is False:
        options["projections"] = True

    if theta is not None:
        if options.get("angles") is not None:
            raise InputError("theta and angles both give the angles. Leave one of them out.")
        if not is_path(theta):
            options["angle_unit"] = options.get("angle_unit") or "radians"
            theta = _radians(theta, check=options["angle_unit"] == "radians" and not options.get("helical_pitch"))
        options["angles"] = words.argument("theta", theta)

    for keyword, frames in (("flat", flat), ("dark", dark)):
        options[keyword] = _frames(keyword, frames)
    return "" if source is None else words.argument(name, source)


def _radians(theta: Any, check: bool = True) -> NDArray[np.float64]:
    angles = numbers("theta", theta).astype(np.float64)
    if angles.ndim != 1 or angles.size == 0 or not np.isfinite(angles).all():
        raise InputError(f"theta, of shape {angles.shape}, is no list of angles. Give one finite angle for each view.")

    # No more than ten turns are likely, short of a golden-angle scan.
    if check and 20 * np.pi < np.ptp(angles) <= 720:
        warn(f"theta spans {np.ptp(angles):.4g}, and is read as radians. If these are degrees, give numpy.radians(theta).")
    return angles


def _frames(name: str, frames: Any) -> Any:
    if frames is None or is_path(frames) or (isinstance(frames, (list, tuple)) and frames and all(map(is_path, frames))):
        return frames
    array = numbers(name, frames)
    if array.ndim == 0:
        raise InputError(f"{name} is one number. Give frames; for a flat field of one value, give photons.")
    return array
