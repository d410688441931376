"""Makes docs/volume.png: a simulated cone-beam scan of an orange from few noisy views, by FDK, TV and the learned method.

FDK and TV are tuned for the best PSNR against the truth; the learned method runs as it comes. With lgd on the PATH, or named by
LGD:

    PYTHONPATH=src/python python3 scripts/volume_picture.py
"""

import argparse
from functools import cache
from typing import Any, Callable

import numpy as np

import learnedgradient as lg
from figures import DOCS, Array, save

SIDE = 96
VIEWS = 36
NOISE = 0.03

# The vertical plane lies just beside the axis, where it meets seeds.
ROW = 45

# The scan is simulated on a grid that is this much finer, so that no method inverts the very projector that made its data.
FINE = 2


def geometry(side: int) -> dict[str, Any]:
    voxel = SIDE / side
    return {
        "version": 2, "beam": "cone", "sourceToAxis": 240, "sourceToDetector": 480,
        "angles": {"count": VIEWS, "startDegrees": 0, "stepDegrees": 360 / VIEWS},
        "detector": {"count": 104, "spacing": 2, "rows": 104},
        "image": {"rows": side, "columns": side, "slices": side, "pixelSize": voxel, "sliceSpacing": voxel},
    }


def orange(side: int) -> Array:
    """Peel, pith, nine segments about a hollow core, and seeds. Lengths are fractions of half the side."""
    axis = ((np.arange(side) + 0.5) * 2 / side - 1).astype(np.float32)
    z, y, x = np.meshgrid(axis, axis, axis, indexing="ij", sparse=True)
    across, angle = np.hypot(x, y), np.arctan2(y, x)
    radius = np.hypot(across, 1.06 * z) * (1 + 0.02 * np.sin(3 * angle) * across)
    volume: Array = np.where(radius < 0.9, np.where(radius < 0.85, 0.3 + 1.5 * np.maximum(radius - 0.72, 0), 0.85), 0)

    random = np.random.default_rng(0)
    walls = 2 * np.pi * (np.arange(10) + np.pad(random.uniform(-0.2, 0.2, 8), 1)) / 9 + 0.15
    for first, last in zip(walls, walls[1:]):
        margin = np.minimum(y * np.cos(first) - x * np.sin(first), x * np.sin(last) - y * np.cos(last))
        volume[(margin > 0.018) & (across > 0.13) & (radius < 0.73)] = random.uniform(0.6, 0.72)

        middle = (first + last) / 2
        outward, sideways = x * np.cos(middle) + y * np.sin(middle), y * np.cos(middle) - x * np.sin(middle)
        for height in random.uniform(-0.1, 0.1) + np.array([-0.3, 0, 0.3]):
            reach = random.uniform(0.3, 0.45)
            seed = ((outward - reach) / 0.11) ** 2 + (sideways / 0.05) ** 2 + ((z - height - 0.3 * (outward - reach)) / 0.07) ** 2
            volume[seed < 1] = 1

    volume[(across / 0.06) ** 2 + (z / 0.5) ** 2 < 1] = 0
    return volume.astype(np.float32)


def climb(score: Callable[[int], float]) -> int:
    """The step, counted from 0 either way, that scores better than both its neighbours."""
    step = 0
    for direction in (1, -1):
        while score(step + direction) > score(step):
            step += direction
    return step


def main() -> None:
    parser = argparse.ArgumentParser(description="Makes docs/volume.png.")
    parser.add_argument("--threads", type=int)
    common = {"threads": parser.parse_args().threads, "progress": False}

    fine = orange(FINE * SIDE)
    truth = fine.reshape((SIDE, FINE) * 3).mean(axis=(1, 3, 5))
    data = lg.project(fine, geometry=geometry(FINE * SIDE), noise=NOISE, **common)

    @cache
    def reconstruct(**options: Any) -> tuple[float, Array]:
        volume = np.array(lg.reconstruct(data, geometry=geometry(SIDE), **common, **options))
        psnr = float(10 * np.log10(truth.max() ** 2 / np.mean((volume - truth) ** 2)))
        print(f"{psnr:.2f} dB: {options}", flush=True)
        return psnr, volume

    def tv(step: int, form: str) -> tuple[float, Array]:
        return reconstruct(method="tv", tv_form=form, tv_weight=round(2 ** (step / 2), 2))

    filters = [("ram-lak", 1), ("cosine", 1), ("hann", 1), ("hann", 0.8), ("hann", 0.6), ("hann", 0.45)]
    candidates = {
        "Tuned FBP (FDK)": [reconstruct(method="fbp", filter=name, cutoff=cutoff) for name, cutoff in filters],
        "Tuned TV": [tv(climb(lambda step: tv(step, form)[0]), form) for form in ("isotropic", "anisotropic")],
        "Learned": [reconstruct(method="learned")],
    }
    best = {name: max(results, key=lambda result: result[0]) for name, results in candidates.items()}
    volumes = {"Truth": truth} | {f"{name}, {psnr:.1f} dB": volume for name, (psnr, volume) in best.items()}
    planes = [(label, [volume[SIDE // 2], volume[:, ROW]]) for label, volume in volumes.items()]
    save(DOCS / "volume.png", planes, window=(0, 1), zoom=2)


if __name__ == "__main__":
    main()
