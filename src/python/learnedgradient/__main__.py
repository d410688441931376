"""Runs lgd itself. It is the `lgd` command of a wheel that carries the program."""

import os
import subprocess
import sys

from ._errors import LgdError
from ._program import find_lgd


def main() -> None:
    try:
        command = [find_lgd(), *sys.argv[1:]]
    except LgdError as error:
        sys.exit(f"error: {error}")

    # Taking this process's place keeps signals and Slurm's task intact. Windows cannot do that.
    if os.name == "posix":
        os.execv(command[0], command)
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
