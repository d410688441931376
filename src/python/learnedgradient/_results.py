"""What the functions return."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _notebook


@dataclass(frozen=True)
class Finding:
    """One fact about a scan or a run. The text is for people, and its wording may change."""

    topic: str
    text: str
    assumed: bool = False
    grade: str | None = None


@dataclass(frozen=True)
class Score:
    """The scores of one method. What does not apply is None, and the held-out error is a fraction."""

    method: str
    psnr_db: float | None
    ssim: float | None
    held_out_error: float | None
    confirmed_detail: float | None
    milliseconds: float
    parameters: str


@dataclass(frozen=True, repr=False)
class Result:
    """All that one run of lgd reported. What does not apply to its command is None or empty."""

    findings: tuple[Finding, ...] = ()
    warnings: tuple[str, ...] = ()
    verdict: str | None = None
    """How well the data fit: "good", "fair", "poor" or "bad"."""
    output: str | None = None
    """The file that was written; of training, the model."""
    shape: tuple[int, ...] | None = None
    voxel_size: tuple[float, ...] | None = None
    """A length for each axis of the reconstruction."""
    length_unit: str | None = None
    center: float | None = None
    geometry: dict[str, Any] | None = None
    """As in a geometry file, after any binning."""
    scores: dict[str, Score] = field(default_factory=dict)

    def __repr__(self) -> str:
        return "\n".join(f"{topic + ':':13} {text}" for topic, text in self._rows())

    def _repr_html_(self) -> str:
        return _notebook.table(self._rows())

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("Verdict", self.verdict)] if self.verdict else []
        rows += [("Warning", text) for text in self.warnings] + [(finding.topic, finding.text) for finding in self.findings]
        for score in self.scores.values():
            parts = [("PSNR {:.2f} dB", score.psnr_db), ("SSIM {:.3f}", score.ssim),
                     ("held-out error {:.3%}", score.held_out_error), ("{:.0f} ms", score.milliseconds), ("{}", score.parameters)]
            rows.append((score.method, ", ".join(form.format(value) for form, value in parts if value is not None)))
        return rows


class Volume(NDArray[np.float32]):
    """A reconstruction: an array [slice, row, column], or [row, column] of one sinogram, with what lgd reported of it.

    Arrays that are made from it, as by slicing or arithmetic, carry none of that.
    """

    result: Result = Result()
    uncertainty: NDArray[np.float32] | None = None
    """The likely error of each voxel, with uncertainty=True."""

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.result.findings

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.result.warnings

    @property
    def verdict(self) -> str | None:
        """How well the data fit: "good", "fair", "poor" or "bad"; or None if that was not measured."""
        return self.result.verdict

    @property
    def voxel_size(self) -> tuple[float, ...] | None:
        """A length for each axis, in the unit of the geometry."""
        return self.result.voxel_size

    @property
    def center(self) -> float | None:
        """The center of rotation that was used."""
        return self.result.center

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        # Without this, a sum or a maximum would be a Volume of no dimensions.
        return array if array is self else np.asarray(array)[()]

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _volume, (np.asarray(self), self.result, self.uncertainty)

    def _repr_html_(self) -> str | None:
        if self.voxel_size is None or self.shape != self.result.shape:
            return None
        return _notebook.planes(np.asarray(self), self.voxel_size) + self.result._repr_html_()


def _volume(array: NDArray[Any], result: Result, uncertainty: NDArray[np.float32] | None) -> Volume:
    volume = array.view(Volume)
    volume.result, volume.uncertainty = result, uncertainty
    return volume
