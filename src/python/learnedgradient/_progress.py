"""Shows how far a long run is."""

import sys
import time


class ProgressLine:
    """One line on stderr, redrawn in a terminal or a notebook. A log gets a new line now and then. Short runs show none."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._next = 1.0
        self._origin: float | None = None
        self._shown = 0

    def __call__(self, fraction: float, status: str) -> None:
        # Neither starting up nor the part that a resumed run skips says anything of the pace.
        if self._origin is None:
            self._origin, self._start = fraction, time.monotonic()
        elapsed, done = time.monotonic() - self._start, fraction - self._origin
        if elapsed < self._next or sys.stderr is None:
            return

        line = f"{fraction:4.0%} {status}"
        if done > 0 and fraction < 1:
            left = elapsed * (1 - fraction) / done
            line += f", {left:.0f} s left" if left < 100 else f", {left / 60:.0f} min left"
        if sys.stderr.isatty() or "ipykernel" in sys.modules:
            print("\r" + line.ljust(self._shown), end="", file=sys.stderr, flush=True)
            self._shown = len(line)
        else:
            print(line, file=sys.stderr, flush=True)
            self._next = 1.1 * elapsed + 5

    def erase(self) -> None:
        if self._shown:
            print("\r" + " " * self._shown + "\r", end="", file=sys.stderr, flush=True)
        self._shown = 0
