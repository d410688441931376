"""What needs no run of lgd."""

import base64
import json
import os
import re
import zlib
from pathlib import Path

import numpy as np
import pytest

import learnedgradient as lg
from learnedgradient import _notebook, _progress
from learnedgradient._keywords import Keywords


@pytest.mark.parametrize("options, flags", [
    ({"some_new_flag": 0.5, "align": True, "reverse": False, "roll": None}, ["--some-new-flag=0.5", "--align=true"]),
    ({"center": np.float32(-1.5), "bin": np.int64(2), "roll": np.array([0.25])}, ["--center=-1.5", "--bin=2", "--roll=0.25"]),
    ({"slices": slice(-3, None), "air": range(4), "window": (-1, 2.5)}, ["--slices=-3:", "--air=0:4", "--window=-1:2.5"]),
    ({"size": (3, 4), "compare": ["fbp", "tv"], "slices": "-2:"}, ["--size=3x4", "--compare=fbp,tv", "--slices=-2:"]),
    ({"flat": [Path("a.tif"), "b.tif"], "dark": "a b"}, ["--flat=a.tif\nb.tif", "--dark=a b"]),
])
def test_keywords_become_flags_by_one_rule(options, flags):
    assert Keywords(Path()).flags(options) == flags


def test_arrays_and_dicts_become_files():
    shifts, geometry = Keywords(Path()).flags({"shifts": np.arange(5.0), "geometry": {"anglesDegrees": np.arange(2)}})
    assert np.load(shifts.split("=")[1]).tolist() == [0, 1, 2, 3, 4]
    assert json.loads(Path(geometry.split("=")[1]).read_text()) == {"anglesDegrees": [0, 1]}


def test_messages_name_keywords_and_leave_the_users_paths():
    words = Keywords(Path.cwd())
    text = f"{words.file('flat')}: Try --center auto, --roll -1.5 or --align; not --center-row, --angles, a--b or my/flat.npy."
    flags = [{"text": "--center auto", "flag": "--center", "value": "auto"},
             {"text": "--align", "flag": "--align", "value": True},
             {"text": "--roll -1.5", "flag": "--roll", "value": "-1.5"}, {"text": "--center", "flag": "--center", "value": None}]
    assert words.reword({"text": text, "flags": flags}) == (
        'flat: Try center="auto", roll=-1.5 or align=True; not center_row, theta, a--b or my/flat.npy.')


@pytest.mark.parametrize("call, message", [
    (lambda: lg.reconstruct(np.zeros(5)), r"projections has the shape \(5,\)"),
    (lambda: lg.reconstruct(np.zeros((5, 5), complex)), "complex128"),
    (lambda: lg.reconstruct(np.zeros((5, 5)), [0, np.nan]), "theta"),
    (lambda: lg.reconstruct("scan.h5", slices=slice(0, 9, 2)), "step of 2"),
    (lambda: lg.reconstruct("scan.h5", output="volume.tif"), "learnedgradient.run"),
    (lambda: lg.project(np.zeros((5, 5))), "Give theta, vectors or geometry"),
    (lambda: lg.project(np.zeros((5, 5)), [0], beam="cone"), "beam does not go with theta"),
])
def test_bad_arguments_are_explained(call, message):
    with pytest.raises(lg.InputError, match=message):
        call()


def test_degrees_are_pointed_out_and_a_missing_program_is_explained(monkeypatch):
    monkeypatch.setenv("LGD", "nowhere")
    with pytest.warns(lg.ScanWarning, match="numpy.radians"), pytest.raises(lg.LgdError, match="LGD is 'nowhere'"):
        lg.reconstruct(np.zeros((180, 8)), np.arange(180))
    for name in ("LGD", "PATH", "HOME"):
        monkeypatch.setenv(name, "" if name == "LGD" else os.getcwd())
    with pytest.raises(lg.LgdError, match="not found. Install the wheel"):
        lg.info("general")


@pytest.mark.skipif(os.name != "posix", reason="Needs a shell.")
@pytest.mark.parametrize("script, message", [
    ("echo 'no runtime' >&2; exit 131", "code 131 and no result. no runtime"),
    ("kill -9 $$", "want of memory"),
    ("""echo '{"version":2,"type":"result"}'""", "version 2"),
    ("""echo '{"version":1,"type":"new"}'; echo '{"version":1,"type":"error","kind":"new","text":"Disk full."}'""", "^Disk full"),
])
def test_a_program_on_the_path_that_fails_is_explained(monkeypatch, script, message):
    Path("lgd").write_text(f"#!/bin/sh\n{script}\n")
    Path("lgd").chmod(0o755)
    monkeypatch.delenv("LGD")
    monkeypatch.setenv("PATH", os.getcwd())
    with pytest.raises(lg.LgdError, match=message):
        lg.info("general")


def test_progress_is_silent_at_first_and_then_tells_the_time_left(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr(_progress.time, "monotonic", lambda: now[0])
    line = _progress.ProgressLine()
    for now[0], fraction in ((5, 0.2), (5.5, 0.21), (15, 0.4), (16, 0.42)):
        line(fraction, "slices")
    assert capsys.readouterr().err == " 40% slices, 30 s left\n"


def test_a_notebook_gets_the_picture_and_text_stays_text():
    png = base64.b64decode(re.search('base64,([^"]+)', _notebook.planes(np.eye(2, 3), (1, 1)))[1])
    assert list(zlib.decompress(png[png.index(b"IDAT") + 4:])) == [0, 255, 0, 0, 0, 0, 255, 0]
    assert "&lt;script&gt;" in lg.Result(findings=(lg.Finding("File", "<script>"),))._repr_html_()
