"""The exceptions and the warning. The compiled half raises these too."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import Run


class Error(Exception):
    """Anything that Vlasoscope could not do. The message names the cause and the remedy."""


class InputError(Error, ValueError):
    """A setup, an argument or a file cannot be used as it is."""


class NumericalError(Error, ArithmeticError):
    """The run blew up, or an iteration did not converge."""

    run: Run | None = None
    """The run as far as it got, if it was a run that failed."""

    def __reduce__(self) -> tuple[type[NumericalError], tuple[object, ...]]:
        # A run cannot be pickled, and the error must still get out of a `multiprocessing` worker.
        return type(self), self.args


class RunWarning(UserWarning):
    """A run or a fit may look fine and be wrong. The message names the remedy."""
