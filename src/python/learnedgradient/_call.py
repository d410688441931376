"""One call of lgd, from keywords to a result or an exception."""

import os
import tempfile
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError, LgdError, OptionError, warn
from ._keywords import Keywords
from ._program import Line, run_lgd
from ._progress import ProgressLine
from ._results import Finding, Result, Score

Progress = bool | Callable[[float, str], object]

_ERRORS = {"input": InputError, "unknown-option": OptionError}


@contextmanager
def workspace() -> Iterator[Keywords]:
    """A folder for the arrays of one call, which is gone when that ends."""
    with tempfile.TemporaryDirectory(prefix="learnedgradient-") as folder:
        yield Keywords(Path(folder))


def call(words: Keywords, arguments: list[str], options: dict[str, Any], progress: Progress) -> Result:
    findings, warnings, display = [], [], ProgressLine()
    show = progress if callable(progress) else display if progress else None

    def on_line(line: Line) -> None:
        if line["type"] == "finding":
            findings.append(Finding(line["topic"], words.reword(line), line["assumed"], line["grade"]))
        elif line["type"] == "warning":
            warnings.append(words.reword(line))
            display.erase()
            warn(warnings[-1])
        elif line["type"] == "progress" and show:
            show(line["fraction"], line["text"])

    try:
        last = run_lgd([*arguments, *words.flags(options)], on_line)
    finally:
        display.erase()
    if last["type"] == "error":
        raise _ERRORS.get(last["kind"], LgdError)(words.reword(last))

    values = {key: tuple(value) if isinstance(value, list) else value for key, value in _known(Result, last).items()}
    values["scores"] = {row["method"]: Score(**_known(Score, row)) for row in last.get("scores", ())}
    if str(values.get("output")).startswith(str(words.folder)):
        del values["output"]
    return Result(findings=tuple(findings), warnings=tuple(warnings), **values)


def mapped(path: str | Path) -> NDArray[np.float32]:
    """An array whose pages are read when they are used. Writing to it leaves the file alone."""
    # The mapping outlives the file's name, except on Windows, which cannot delete a mapped file.
    return np.asarray(np.load(path, mmap_mode="c" if os.name == "posix" else None))


def _known(kind: type, line: Line) -> Line:
    """A later lgd may add keys."""
    return {field.name: line[field.name] for field in fields(kind) if field.name in line}
