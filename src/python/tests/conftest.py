import os
import tempfile
from pathlib import Path

import pytest

BUILT = Path(__file__).resolve().parents[2] / "LearnedGradient.Cli" / "bin" / "Release" / "net10.0" / "lgd"


@pytest.fixture(autouse=True)
def leaves_nothing_behind(tmp_path, monkeypatch):
    """Each test runs in an empty folder, and must leave no temporary file."""
    monkeypatch.setenv("LGD", os.environ.get("LGD", str(BUILT)))
    scratch, work = tmp_path / "scratch", tmp_path / "work"
    scratch.mkdir()
    work.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    monkeypatch.chdir(work)
    yield
    assert list(scratch.iterdir()) == []
