"""Makes the pictures of docs/troubleshooting.md: each artifact beside its remedy, as lgd reconstructs a simulated scan.

With lgd on the PATH, or named by LGD:

    PYTHONPATH=src/python python3 scripts/artifact_pictures.py [NAME ...]
"""

import argparse
from dataclasses import dataclass
from typing import Any, Sequence

import numpy as np

import learnedgradient as lg
from figures import DOCS, Array, save

COLUMNS = 256
I0 = 2e5

# The attenuation of the object's matrix, per detector pixel.
MU = 0.01

# Each is x, y and the radius in detector pixels, and the attenuation that it adds, in units of MU.
Disc = tuple[float, float, float, float]

BODY = [(0.0, 0.0, 100.0, 1.0)]
PORES = [(-42.0, 38.0, 20.0, -1.0), (8.0, 68.0, 8.0, -1.0), (-66.0, -18.0, 6.0, -1.0), (62.0, -42.0, 11.0, -1.0)]
GRAINS = [(40.0, 30.0, 22.0, 0.4), (-12.0, -14.0, 13.0, -0.3), (74.0, 2.0, 4.0, 0.8), (-22.0, 78.0, 3.0, 0.8)]
PINS = [(-42.0 + 15 * pin, -62.0, 5.0 - 0.7 * pin, 0.8) for pin in range(6)]
OBJECT = BODY + PORES + GRAINS + PINS


@dataclass(frozen=True)
class Case:
    """A scan's readings, and the options of lgd that show its artifact and that remedy it."""

    readings: Array
    theta: Array
    artifact: dict[str, Any]
    remedy: dict[str, Any]
    window: tuple[float, float] = (-0.1, 1.9)


def angles(views: int = 360, arc: float = 180) -> Array:
    return np.linspace(0, np.pi * arc / 180, views, endpoint=False)


def project(theta: Array, discs: Sequence[Disc] = OBJECT, shifts: Array | float = 0, scale: float = 1) -> Array:
    """Exact line integrals [view, column], each the mean of four rays across its detector pixel."""
    rays = (np.arange(4 * COLUMNS) + 0.5) / 4 - COLUMNS / 2 - np.reshape(shifts, (-1, 1))
    total = np.zeros((len(theta), 4 * COLUMNS))
    for x, y, radius, value in discs:
        distance = rays - scale * (x * np.cos(theta) + y * np.sin(theta))[:, np.newaxis]
        total += 2 * MU * value * np.sqrt(np.maximum((scale * radius) ** 2 - distance ** 2, 0))
    return np.asarray(total.reshape(len(theta), COLUMNS, 4).mean(axis=2))


def count(transmission: Array) -> Array:
    return np.random.default_rng(0).poisson(I0 * transmission).astype(np.float32)


def center() -> Case:
    theta = angles()
    return Case(count(np.exp(-project(theta, shifts=4))), theta, {"center": (COLUMNS - 1) / 2}, {"center": "auto"})


def rings() -> Case:
    theta, gain = angles(arc=360), np.ones(COLUMNS)
    gain[[45, 72, 101, 118, 146, 168, 196]] = 1.15, 0.85, 1.1, 0.93, 0.9, 1.12, 0.85
    return Case(count(gain * np.exp(-project(theta))), theta, {"rings": "keep"}, {"rings": "remove"})


def zingers() -> Case:
    theta, random = angles(), np.random.default_rng(2)
    readings = count(np.exp(-project(theta)))
    readings[random.integers(len(theta), size=25), random.integers(COLUMNS, size=25)] += 3 * I0
    return Case(readings, theta, {"ignore": "outliers"}, {})


def beam_hardening() -> Case:
    theta = angles()
    lengths = project(theta)
    transmission = 0.3 * np.exp(-2.2 * lengths) + 0.4 * np.exp(-lengths) + 0.3 * np.exp(-0.5 * lengths)
    return Case(count(transmission), theta, {}, {"beam_hardening": "auto"}, window=(0.5, 1.7))


def truncation() -> Case:
    theta = angles()
    return Case(count(np.exp(-project(theta, scale=1.6))), theta, {"ignore": "truncation"}, {})


def few_views() -> Case:
    theta = angles(views=24)
    return Case(count(np.exp(-project(theta))), theta, {"method": "fbp"}, {"method": "learned"})


def limited_angle() -> Case:
    theta = angles(views=120, arc=120)
    return Case(count(np.exp(-project(theta))), theta, {"method": "fbp"}, {"method": "learned"})


def jitter() -> Case:
    theta = angles()
    shifts = 2 * np.random.default_rng(3).standard_normal(len(theta))
    return Case(count(np.exp(-project(theta, shifts=shifts))), theta, {}, {"align": True})


def metal() -> Case:
    theta = angles()
    rods = project(theta, [(-48, -34, 6, 40), (30, -24, 6, 40)])
    transmission = np.exp(-project(theta)) * (0.7 * np.exp(-1.5 * rods) + 0.3 * np.exp(-0.5 * rods))
    return Case(count(transmission), theta, {}, {"metal": "auto"})


def scatter() -> Case:
    theta = angles()
    return Case(count(0.88 * np.exp(-project(theta)) + 0.12), theta, {}, {"scatter": "auto"}, window=(0.2, 1.5))


def fringes() -> Case:
    theta = angles()
    contact = np.exp(-project(theta))
    propagated = contact - 2.5 ** 2 * np.diff(contact, 2, prepend=1, append=1)
    return Case(count(propagated), theta, {}, {"phase_retrieval": "auto"}, window=(-0.4, 2.2))


CASES = {
    case.__name__.replace("_", "-"): case
    for case in (center, rings, zingers, beam_hardening, truncation, few_views, limited_angle, jitter, metal, scatter, fringes)
}


def flags(options: dict[str, Any]) -> str:
    words = [f"--{name.replace('_', '-')}" + ("" if value is True else f" {value}") for name, value in options.items()]
    return " ".join(words) or "default"


def reconstruct(case: Case, options: dict[str, Any], threads: int | None) -> Array:
    """By FBP unless the options name a method, since it hides the least. The image is in units of MU."""
    options = {"method": "fbp", "flat": np.full((1, COLUMNS), I0), **options}
    return np.asarray(lg.reconstruct(case.readings, case.theta, progress=False, threads=threads, **options)) / MU


def main() -> None:
    parser = argparse.ArgumentParser(description="Makes the pictures in docs/pictures.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(CASES)}; by default all")
    parser.add_argument("--threads", type=int)
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - CASES.keys():
        parser.error(f"there is no picture named {min(unknown)}")

    for name in arguments.names or CASES:
        print(name, flush=True)
        case = CASES[name]()
        sides = [(flags(options), [reconstruct(case, options, arguments.threads)]) for options in (case.artifact, case.remedy)]
        save(DOCS / "pictures" / f"{name}.png", sides, case.window)


if __name__ == "__main__":
    main()
