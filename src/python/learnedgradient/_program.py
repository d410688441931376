"""Finds lgd, and reads the JSON lines of one run of it."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Callable

from ._errors import LgdError

Line = dict[str, Any]

JSON_VERSION = 1

# Time for training to finish its step and write a checkpoint.
SECONDS_TO_STOP = 60


def find_lgd() -> str:
    """The program that LGD names; or else the wheel's own, the one on the PATH, or the .NET tool."""
    if named := os.environ.get("LGD"):
        if found := shutil.which(named):
            return found
        raise LgdError(f"The variable LGD is '{named}', which is no program. Set it to the path of lgd, or unset it.")

    for folder in (str(Path(__file__).parent / "bin"), None, os.path.expanduser("~/.dotnet/tools")):
        if found := shutil.which("lgd", path=folder):
            return found
    raise LgdError(
        "The program lgd was not found. Install the wheel that carries it, or put it on the PATH, or set the variable LGD to "
        "its path. In a clone of LearnedGradient with the .NET SDK, 'python src/python/bundle.py wheel' builds that wheel.")


def run_lgd(arguments: list[str], on_line: Callable[[Line], None]) -> Line:
    """Returns the last line, which is the result or the error. However this ends, the process has ended too."""
    program = find_lgd()
    with tempfile.TemporaryFile() as stderr:
        try:
            # In a session of its own, lgd gets one signal from here and not a second from the terminal, which would end
            # training before its checkpoint. If Python is killed, the closed pipe stops it.
            process = subprocess.Popen(
                [program, *arguments, "--json"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr,
                env={**os.environ, "LGD_STOP_WITH_STDIN": "1"}, start_new_session=True)
        except OSError as error:
            raise LgdError(f"{program} cannot be started: {error.strerror}. Set LGD to a build for this machine.") from None

        with process:
            try:
                last = _read(process, on_line)
                process.wait()
            finally:
                _stop(process)

        if last is not None and (last["type"] == "error" or process.returncode == 0):
            return last
        stderr.seek(0)
        raise LgdError(_explain(program, process.returncode, stderr.read().decode(errors="replace").strip()))


def _read(process: "subprocess.Popen[bytes]", on_line: Callable[[Line], None]) -> Line | None:
    last = None
    for text in process.stdout or ():
        # Native libraries and wrapper scripts may print too.
        if not (text.startswith(b'{"version"') and text.endswith(b"\n")):
            continue
        line = json.loads(text)
        if line["version"] != JSON_VERSION:
            raise LgdError(f"lgd writes version {line['version']} of its JSON lines. Install the package of the same release.")
        if line["type"] in ("result", "error"):
            last = line
        else:
            on_line(line)
    return last


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """Lets lgd remove its unfinished output. A second Ctrl-C kills it."""
    if process.poll() is not None:
        return
    try:
        # On Windows terminate() kills, so the end of the input must do.
        if os.name == "posix":
            process.terminate()
        elif process.stdin:
            process.stdin.close()
        process.wait(SECONDS_TO_STOP)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()


def _explain(program: str, code: int, said: str) -> str:
    if "no option --json" in said:
        return f"{program} is older than this package. Install lgd 1.0 or later."
    if code == -9:
        return "lgd was killed, most likely for want of memory. Give a smaller max_memory, or use bin or slices."
    return f"{program} ended with code {code} and no result. {said[-2000:]}".strip()
