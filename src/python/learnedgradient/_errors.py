"""What the package raises and warns of."""

import inspect
import os
import warnings


class LgdError(RuntimeError):
    """lgd is missing, or could not finish."""


class InputError(LgdError, ValueError):
    """The data or the options cannot be used. The message gives the cause and the remedy."""


class OptionError(InputError, TypeError):
    """There is no such keyword."""


class ScanWarning(UserWarning):
    """Something in the scan may cause artifacts or spoil the result. The message gives the remedy."""


def warn(message: str) -> None:
    """Warns at the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ScanWarning, stacklevel=level)
