"""The package with the real lgd."""

import os
import pickle
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import blobs
import learnedgradient as lg
from blobs import THETA, error

FBP = {"method": "fbp", "filter": "ram-lak", "threads": 1}
TINY = {"beam": "parallel", "angles": {"count": 12, "startDegrees": 0, "stepDegrees": 15},
        "detector": {"count": 34, "spacing": 1}, "image": {"rows": 24, "columns": 24, "pixelSize": 1}}


def test_angles_center_and_orientation_agree_with_a_closed_form():
    volume = lg.reconstruct(blobs.parallel(3, center=21.25), THETA, center=21.25, **FBP)

    # Half a pixel of center gives more than twice this error, and any flip about 1.
    assert error(volume, blobs.volume(3)) < 0.05
    assert (volume.center, volume.voxel_size, volume.dtype) == (21.25, (1, 1, 1), np.float32)
    assert type(np.asarray(volume)) is np.ndarray and type(volume.max()) is np.float32
    assert pickle.loads(pickle.dumps(volume)).findings == volume.findings
    assert volume._repr_html_().count("<img") == 3 and volume[1:]._repr_html_() is None


def test_raw_frames_as_many_as_the_rows_and_a_center_that_is_found():
    gain = 20000 * np.array([1, 0.5, 2])[:, None] * np.linspace(0.8, 1.2, blobs.SIDE)
    dark = np.full((3, blobs.SIDE), 100)
    raw = (gain * np.exp(-0.1 * blobs.parallel(3, center=21.25)) + dark).round().astype(np.uint16)
    volume = lg.reconstruct(raw, THETA, np.stack([gain + dark] * 3), dark, spacing=0.1, rings="keep", slices=slice(1, 3), **FBP)
    assert volume.center == pytest.approx(21.25, abs=0.15)
    assert volume.voxel_size == pytest.approx((0.1, 0.1, 0.1))
    assert error(volume, blobs.volume(3)[1:]) < 0.06


def test_the_learned_method_on_a_path_gives_a_verdict_and_keeps_its_output():
    sinogram = blobs.parallel(1)[:, 0]
    np.save("a scan.npy", sinogram + np.random.default_rng(0).normal(0, 0.05, sinogram.shape))
    image = lg.reconstruct(Path("a scan.npy"), THETA, output="image.npy", threads=1)
    assert error(image, blobs.volume(1)[0]) < 0.1
    assert (image.verdict, image.voxel_size) == ("good", (1, 1))
    image[:] = 0
    assert np.load("image.npy").max() > 0.5


def test_project_agrees_with_a_closed_form_whatever_the_values():
    assert error(lg.project(-2000 * blobs.volume(2), THETA, 21.25, threads=1), -2000 * blobs.parallel(2, 21.25)) < 0.02


def test_vectors_both_ways():
    vectors = blobs.cone_vectors(48)
    exact = blobs.cone(vectors, 20)
    assert error(lg.project(blobs.volume(20), vectors=vectors, threads=1), exact) < 0.03
    volume = lg.reconstruct(exact, vectors=vectors, **FBP)
    assert error(volume, blobs.volume(20)) < 0.1 and volume.center is None


def test_info_warns_at_the_callers_line_in_keywords():
    with pytest.warns(lg.ScanWarning, match="include_end=True") as caught:
        closed = np.concatenate([blobs.parallel(2), blobs.parallel(2)[..., ::-1], blobs.parallel(2)[:1]])
        result = lg.info(closed.swapaxes(0, 1), arc=360, sinogram_order=True, size=(30, 20))
    assert {warning.filename for warning in caught} == {__file__}
    assert (result.shape, result.geometry["detector"]["count"]) == ((2, 30, 20), blobs.SIDE)
    assert any(finding.assumed for finding in result.findings) and "--" not in repr(result)


def test_a_wrong_center_gets_a_warning_and_a_verdict_against_it():
    with pytest.warns(lg.ScanWarning):
        result = lg.info(blobs.parallel(1), THETA, center=25)
    assert result.verdict in ("poor", "bad")
    assert result.verdict in [finding.grade for finding in result.findings]


def test_bad_input_is_an_exception_in_the_callers_names():
    with pytest.raises(ValueError, match=r"^(theta|projections): .*47") as caught:
        lg.info(blobs.parallel(2), THETA[1:])
    assert ".npy" not in str(caught.value) and "--" not in str(caught.value)
    with pytest.raises(TypeError, match=r"no option pixel_sise\. Did you mean pixel_size\?"):
        lg.info("general", pixel_sise=2)


def test_a_model_that_was_trained_is_evaluated():
    model = lg.train(geometry=TINY, iterations=2, width=8, steps=2, output="run", threads=1).output
    scores = lg.evaluate(geometry=TINY, model=model, compare=["fbp"], cutoff=1, count=1, threads=1).scores
    assert list(scores) == ["learned", "fbp"]
    assert 5 < scores["fbp"].psnr_db < 40 and scores["fbp"].held_out_error is None


@pytest.mark.skipif(os.name != "posix", reason="Needs POSIX signals.")
def test_ctrl_c_leaves_no_process_and_no_output(monkeypatch):
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *args, **more: started.append(start(*args, **more)) or started[-1])
    with pytest.raises(KeyboardInterrupt):
        lg.reconstruct(blobs.parallel(2), THETA, method="tv", tv_iterations=100000, threads=1, output="volume.npy",
                       progress=lambda fraction, text: os.kill(os.getpid(), signal.SIGINT))
    assert started[0].returncode in (-signal.SIGTERM, 128 + signal.SIGTERM)
    assert os.listdir() == []


def test_lgd_stops_when_its_caller_is_gone():
    np.save("scan.npy", blobs.parallel(1)[:, 0])
    command = [os.environ["LGD"], *"reconstruct scan.npy --method tv --tv-iterations 1000000 --threads 1 --json".split()]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          env={**os.environ, "LGD_STOP_WITH_STDIN": "1"}) as process:
        assert any(b'"progress"' in line for line in process.stdout)
        process.stdin.close()
        assert process.wait() != 0
    assert os.listdir() == ["scan.npy"]


def test_the_package_and_the_program_have_one_version():
    root = Path(lg.__file__).parents[1]
    said = subprocess.check_output([sys.executable, "-m", "learnedgradient", "--version"], cwd=root, text=True)
    assert said.strip().split("+")[0] == lg.__version__
    assert f'version = "{lg.__version__}"' in (root / "pyproject.toml").read_text()
