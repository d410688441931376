"""Learned CT reconstruction on NumPy arrays. The work is done by the program lgd, in a child process.

    volume = learnedgradient.reconstruct(projections, theta, flat=flat, dark=dark)

Every flag of lgd is a keyword: --pixel-size 0.5 is pixel_size=0.5.
"""

from ._commands import evaluate, info, project, reconstruct, run, train
from ._errors import InputError, LgdError, OptionError, ScanWarning
from ._results import Finding, Result, Score, Volume

__version__ = "1.0.0"
__all__ = [
    "Finding", "InputError", "LgdError", "OptionError", "Result", "ScanWarning", "Score", "Volume",
    "evaluate", "info", "project", "reconstruct", "run", "train",
]
