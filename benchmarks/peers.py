#!/usr/bin/env python3
"""Time one CPU peer on one of the paper's two problems, or on a large scan: peers.py CASE [--side-by-side]

The last line of stdout is the median milliseconds per slice (exit 0), or "not installed: NAME" (exit 3).
The data are synthetic, and set-up is outside the timing.

Every peer may use all cores, but ASTRA's CPU projectors use one thread. --side-by-side makes up for that by
running a slice on each core: the figure is then throughput, not the wait for one slice.

Two cases are too long to run whole, and are extrapolated:
  stack-learned-heads  times the FBP and one iteration, and reports FBP + 10 x iteration;
  odl-tv-ellipses      times 200 iterations, and reports five times that for 1000.

gridrec is TomoPy's. To time it without TomoPy, let LGD_GRIDREC name its shared library, libtomo-gridrec.
"""

from __future__ import annotations

import argparse
import ctypes
import os
import sys
from array import array
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from math import pi
from statistics import median
from time import perf_counter
from typing import Any

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
ATTENUATION = 0.02  # per mm


@dataclass(frozen=True)
class Scan:
    """A square image and evenly spaced views, the first at half a step. Lengths share one unit."""

    size: int
    pixel: float
    views: int
    arc: float
    cells: int
    spacing: float
    fan: tuple[float, float] | None = None  # source to axis, axis to detector

    @property
    def radians(self) -> list[float]:
        return [(view + 0.5) * self.arc / self.views for view in range(self.views)]


ELLIPSES = Scan(size=128, pixel=1, views=30, arc=pi, cells=182, spacing=0.99461174)
HEADS = Scan(size=512, pixel=0.5, views=1000, arc=2 * pi, cells=1000, spacing=0.72, fan=(500, 500))
LARGE = Scan(size=2048, pixel=1, views=1800, arc=pi, cells=2048, spacing=1)
GRIDREC = os.environ.get("LGD_GRIDREC")


def milliseconds(work: Callable[[], object]) -> float:
    """The median over a second of calls. The first is a warm-up, unless it is too slow to repeat."""

    def once() -> float:
        start = perf_counter()
        work()
        return 1000 * (perf_counter() - start)

    if (first := once()) > 2000:
        return first
    times = [once()]
    while sum(times) < 1000:
        times.append(once())
    return median(times)


def on_every_core(measure: Callable[[], float]) -> float:
    """Milliseconds per slice with a copy of a single-threaded measurement on each core."""
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(CORES) as pool:
        copies = [pool.submit(measure) for _ in range(CORES)]
        return 1 / sum(1 / copy.result() for copy in copies)


def time_astra(scan: Scan, adjoint: bool) -> float:
    import astra

    half = scan.size * scan.pixel / 2
    grid = astra.create_vol_geom(scan.size, scan.size, -half, half, -half, half)
    beam, kernel = ("fanflat", "line_fanflat") if scan.fan else ("parallel", "linear")
    rays = astra.create_proj_geom(beam, scan.spacing, scan.cells, scan.radians, *(scan.fan or ()))
    algorithm = astra.algorithm.create({
        "type": "BP" if adjoint else "FP",
        "ProjectorId": astra.create_projector(kernel, rays, grid),
        "ProjectionDataId": astra.data2d.create("-sino", rays, 1),
        "ReconstructionDataId" if adjoint else "VolumeDataId": astra.data2d.create("-vol", grid, 1),
    })
    return milliseconds(lambda: astra.algorithm.run(algorithm))


def time_leap(scan: Scan, adjoint: bool) -> float:
    import numpy as np
    from leapctype import tomographicModels

    batch = 4 if scan.fan else 8
    if scan.fan:
        scan = replace(scan, pixel=0.36)  # LEAP's CPU projector refuses 0.5 mm pixels with this detector.
    leap = tomographicModels()
    leap.set_gpu(-1)
    degrees = np.degrees(scan.radians).astype(np.float32)
    detector = (scan.views, batch, scan.cells, scan.pixel, scan.spacing, (batch - 1) / 2, (scan.cells - 1) / 2)
    if scan.fan:
        leap.set_fanbeam(*detector, degrees, scan.fan[0], sum(scan.fan))
    else:
        leap.set_parallelbeam(*detector, degrees)
    leap.set_volume(scan.size, scan.size, batch, scan.pixel, scan.pixel)
    leap.set_volumeDimensionOrder(0)  # Slices innermost, as its CPU kernels want: no transposing.

    sinograms, images = leap.allocate_projections(), leap.allocate_volume()
    apply, source, result = (leap.backproject, sinograms, images) if adjoint else (leap.project, images, sinograms)
    source.fill(1)
    elapsed = milliseconds(lambda: apply(sinograms, images))
    if not result.any():  # LEAP reports a refusal only by printing it.
        raise RuntimeError("LEAP computed nothing")
    return elapsed / batch


def time_gridrec(scan: Scan, cells: int) -> float:
    """With the views padded to that many cells, outside the timing. gridrec does two slices for the price of one."""
    slices, center = 2, cells / 2 + 3
    data, angles = array("f", range(cells)) * (slices * scan.views), array("f", scan.radians)
    if not GRIDREC:
        import numpy as np
        import tomopy

        sinograms = np.frombuffer(data, np.float32).reshape(slices, scan.views, cells)
        return milliseconds(lambda: tomopy.recon(
            sinograms, np.array(angles), center, sinogram_order=True, algorithm="gridrec", filter_name="ramlak",
            num_gridx=scan.size, num_gridy=scan.size, ncore=1)) / slices

    def pointer(values: array) -> ctypes.c_void_p:
        return ctypes.c_void_p(values.buffer_info()[0])

    gridrec = ctypes.CDLL(GRIDREC).gridrec
    images = array("f", [0]) * (slices * scan.size**2)
    centers, filter_parameters = array("f", [center] * slices), array("f", [0.5, 8])
    elapsed = milliseconds(lambda: gridrec(
        pointer(data), slices, scan.views, cells, pointer(centers), pointer(angles),
        pointer(images), scan.size, scan.size, b"ramlak", pointer(filter_parameters)))
    if not any(images):
        raise RuntimeError("gridrec computed nothing")
    return elapsed / slices


def odl_problem(scan: Scan) -> tuple[Any, Any]:
    """ODL's ray transform on ASTRA's CPU projectors, and a phantom in its domain."""
    import odl

    half, reach = scan.size * scan.pixel / 2, scan.cells * scan.spacing / 2
    space = odl.uniform_discr([-half] * 2, [half] * 2, [scan.size] * 2, dtype="float32")
    axes = odl.uniform_partition(0, scan.arc, scan.views), odl.uniform_partition(-reach, reach, scan.cells)
    geometry = odl.tomo.FanBeamGeometry(*axes, *scan.fan) if scan.fan else odl.tomo.Parallel2dGeometry(*axes)
    return odl.tomo.RayTransform(space, geometry, impl="astra_cpu"), odl.phantom.shepp_logan(space, modified=True)


def time_learned(scan: Scan) -> float:
    """The paper's scheme with random weights: ODL for the FBP and the gradients, PyTorch for the network."""
    import numpy as np
    import odl
    import torch
    from torch.nn import Conv2d, ReLU, Sequential

    ray, phantom = odl_problem(scan)
    fbp = odl.tomo.fbp_op(ray)
    laplacian = odl.Laplacian(ray.domain)
    sinogram = ray(phantom)
    transmission = np.exp(-ATTENUATION * sinogram)

    def data_gradient(x: Any) -> Any:
        if scan.fan:
            return ATTENUATION * ray.adjoint(transmission - np.exp(-ATTENUATION * ray(x)))
        return ray.adjoint(ray(x) - sinogram) / 61.057**2

    torch.manual_seed(0)
    torch.set_grad_enabled(False)
    conv = partial(Conv2d, kernel_size=3, padding=1)
    network = Sequential(conv(8, 32), ReLU(inplace=True), conv(32, 32), ReLU(inplace=True), conv(32, 6))
    network.to(memory_format=torch.channels_last)
    state = torch.zeros(1, 8, scan.size, scan.size).to(memory_format=torch.channels_last)
    channels = state[0].numpy()  # image, data gradient, regularizer gradient, five of memory

    def start() -> None:
        channels[0], channels[3:] = fbp(sinogram), 0

    def iterate() -> None:
        x = ray.domain.element(channels[0].copy())
        channels[1], channels[2] = data_gradient(x), -laplacian(x)
        output = network(state)
        state[:, 0] += output[:, 0]
        state[:, 3:] = output[:, 1:].relu()

    def reconstruct() -> None:
        start()
        for _ in range(10):
            iterate()

    return milliseconds(start) + 10 * milliseconds(iterate) if scan.fan else milliseconds(reconstruct)


def time_tv(scan: Scan) -> float:
    import odl

    ray, phantom = odl_problem(scan)
    gradient = odl.Gradient(ray.domain)
    operator = odl.BroadcastOperator(ray, gradient)
    discrepancy = odl.solvers.L2NormSquared(ray.range).translated(ray(phantom))
    cost = odl.solvers.SeparableSum(discrepancy, 0.3 * odl.solvers.L1Norm(gradient.range))
    unconstrained = odl.solvers.ZeroFunctional(ray.domain)
    step = 1 / (1.1 * odl.power_method_opnorm(operator, maxiter=10))
    return 5 * milliseconds(
        lambda: odl.solvers.pdhg(ray.domain.zero(), unconstrained, cost, operator, 200, tau=step, sigma=step))


# A case is the modules it needs, and its measurement.
CASES: dict[str, tuple[list[str], Callable[[], float]]] = {}
for problem, geometry in {"ellipses": ELLIPSES, "heads": HEADS}.items():
    for verb, transposed in {"project": False, "adjoint": True}.items():
        CASES[f"astra-{verb}-{problem}"] = ["astra"], partial(time_astra, geometry, transposed)
        CASES[f"leap-{verb}-{problem}"] = ["leapctype"], partial(time_leap, geometry, transposed)
    CASES[f"stack-learned-{problem}"] = ["odl", "astra", "torch"], partial(time_learned, geometry)
CASES["odl-tv-ellipses"] = ["odl", "astra"], partial(time_tv, ELLIPSES)
for padding, width in {"padded": 3072, "unpadded": LARGE.cells}.items():
    CASES[f"gridrec-{padding}"] = [] if GRIDREC else ["tomopy"], partial(time_gridrec, LARGE, width)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("case", metavar="CASE", choices=CASES, help=", ".join(sorted(CASES)))
    parser.add_argument("--side-by-side", action="store_true")
    arguments = parser.parse_args()
    modules, measure = CASES[arguments.case]
    for module in modules:
        if find_spec(module) is None:
            print(f"not installed: {module}")
            return 3
    print(f"{on_every_core(measure) if arguments.side_by_side else measure():.4f}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
