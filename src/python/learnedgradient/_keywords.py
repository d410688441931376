"""Keywords to flags, and the flags in messages back to keywords. It has no list of flags: lgd judges them."""

import json
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._program import Line

# What joins the numbers of a tuple where it is not a colon.
_SEPARATORS = {"size": "x", "shape": "x"}

# The flags that have TomoPy's names here.
_RENAMED = {"--angles": "theta", "--projections": "sinogram_order=False", "-o": "output"}


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def numbers(name: str, value: Any) -> NDArray[Any]:
    """The value as a real array. Masked values become gaps, which lgd fills."""
    try:
        array: NDArray[Any] = np.asarray(value)
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"{name} cannot be made an array: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} holds values of type {array.dtype}. Give an array of real numbers, or a path.")
    if isinstance(value, np.ma.MaskedArray):
        return np.where(value.mask, np.float32("nan"), array)
    return array.astype(np.uint8) if array.dtype.kind == "b" else array


class Keywords:
    """Words one call. Arrays and dicts go through files in its folder, which are named after their keywords."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._files: dict[str, str] = {}

    def file(self, name: str, ending: str = ".npy") -> Path:
        # A folder for each, or lgd would take x.json for the geometry of x.npy.
        path = self.folder / name / (name + ending)
        path.parent.mkdir(exist_ok=True)
        self._files[str(path)] = name
        return path

    def argument(self, name: str, value: Any) -> str:
        """A path to the value."""
        if is_path(value):
            path = os.path.expanduser(os.fsdecode(value))
            if not path:
                raise InputError(f"{name} is empty. Give a value, or leave it out.")
            return os.path.join(".", path) if path.startswith("-") else path

        array, file = numbers(name, value), self.file(name)
        try:
            np.save(file, array)
        except OSError as error:
            raise InputError(f"{name} cannot be written to {self.folder}: {error}. Set TMPDIR to a folder with room.") from None
        return str(file)

    def flags(self, options: dict[str, Any]) -> list[str]:
        words = []
        for name, value in options.items():
            flag = "--" + name.replace("_", "-")
            if name in ("json", "help"):
                raise InputError(f"{name} is for the command line only. Leave it out.")
            if isinstance(value, (bool, np.bool_)):
                # A bare flag that is no switch would take the next flag for its value.
                words += [f"{flag}=true"] if value else []
            elif value is not None:
                words += [f"{flag}={self._text(name, value)}"]
        return words

    def reword(self, line: Line) -> str:
        """A line's text, with keywords for flags and for the files that stand for arrays."""
        names = {mention["text"]: _keyword(mention["flag"], mention["value"]) for mention in line.get("flags", ())}
        for path, name in self._files.items():
            names[path] = names[os.path.basename(path)] = name

        known = [re.escape(text) for text in sorted(names, key=len, reverse=True)]
        pattern = rf"(?<![\w/\\.-])(?:{'|'.join([*known, '--[a-z][a-z-]*'])})(?![\w-])"
        return re.sub(pattern, lambda found: names.get(found[0]) or _keyword(found[0], None), line["text"])

    def _text(self, name: str, value: Any) -> str:
        if isinstance(value, (slice, range)):
            if value.step not in (None, 1):
                raise InputError(f"{name} has a step of {value.step}. Give consecutive indices.")
            return ":".join("" if end is None else str(end) for end in (value.start, value.stop))
        if isinstance(value, dict):
            file = self.file(name, ".json")
            file.write_text(json.dumps(value, default=lambda part: numbers(name, part).tolist()), encoding="utf-8")
            return str(file)
        if isinstance(value, (tuple, list)) and value:
            if all(map(is_path, value)):
                # lgd takes the files of frames a line each.
                return ("\n" if name in ("flat", "dark") else ",").join(self._text(name, part) for part in value)
            if len(value) <= 3 and all(part is None or np.isscalar(part) for part in value):
                return _SEPARATORS.get(name, ":").join("" if part is None else str(part) for part in value)
        if isinstance(value, str) and value.startswith("-"):
            return value
        if not is_path(value) and (array := numbers(name, value)).size == 1 and array.ndim < 2:
            number = array.item()
            return str(int(number) if float(number).is_integer() else number)
        return self.argument(name, value)


def _keyword(flag: str, value: str | bool | None) -> str:
    name = _RENAMED.get(flag, flag.lstrip("-").replace("-", "_"))
    if value is None or "=" in name:
        return name
    return f'{name}="{value}"' if isinstance(value, str) and value[:1].isalpha() else f"{name}={value}"
