"""See kinetic plasma physics happen: an energy-conserving Vlasov-Ampère solver.

>>> run = vlasoscope.run("landau-weak", {"scheme.end_time": 20})
>>> run.history["field_energy"]
>>> run.snapshot(10)["f_electrons"]
>>> run.fit(), vlasoscope.theory("landau-weak")

A setup is a preset's name, a setup file, an exported PNG or HDF5 file, or a link. Overrides have the keys
of `--set`, and a value of None removes its key.

Time is in 1/ω_pe, length in Debye lengths, and speed in √(T_e/m_e).
"""

import warnings as _warnings
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native, _overrides
from ._errors import Error, InputError, NumericalError, RunWarning

__all__ = [
    "Error",
    "InputError",
    "NumericalError",
    "Run",
    "RunWarning",
    "check",
    "curve",
    "excited",
    "link",
    "load",
    "run",
    "scan",
    "theory",
    "worksheet",
]
__version__: str = _native.__version__

_Path: TypeAlias = str | PathLike[str]
_Arrays: TypeAlias = dict[str, NDArray[np.float64]]


class Run:
    """The results of `run` or `load`. In Jupyter it shows its dashboard."""

    history: _Arrays
    """The columns of history.csv, at t = 0 and after every step. An empty field there is NaN here."""
    setup: str
    """The text of a setup file that repeats the run."""
    warnings: list[str]
    """Reasons why the run may look fine and be wrong."""

    def __init__(self, native: _native.Run) -> None:
        self._native = native
        self.history = _arrays(native.history())
        self.setup = native.setup()
        self.warnings = native.warnings()

    def snapshot(self, time: float | None = None) -> _Arrays:
        """The arrays of an exported .npz at the step nearest `time`, by default the last.

        They are t, x and E, and v_NAME and f_NAME for each species. f is indexed [x, v].
        """
        return _arrays(self._native.snapshot(self.history["t"][-1] if time is None else time))

    def fit(self, window: tuple[float, float] | None = None) -> _Arrays:
        """The columns of `vlasoscope fit`: n, k, omega, gamma, from, to and uncertainty.

        `window` is the range of time to fit over. Without one it is found from the data, and a mode
        that is no sum of waves has no row.
        """
        table, warnings = self._native.fit(window)
        _warn(warnings)
        return _columns(table)

    def export(self, path: _Path, time: float | None = None, panels: Sequence[str] = ()) -> None:
        """Writes the step nearest `time`, by default the last, as .png, .svg, .pdf, .npz, .h5 or .csv.

        A .gif or an .mp4 runs from the start to that time. `panels` are named as for `export --panel`.
        """
        self._native.export(path, time, [panels] if isinstance(panels, str) else list(panels))

    def _repr_png_(self) -> bytes:
        return self._native.dashboard()

    def __repr__(self) -> str:
        times = self.history["t"]
        return f"<Run {self._native.title()!r}: {len(times) - 1} steps to t = {times[-1]:g}>"


def run(setup: _Path, overrides: Mapping[str, object] | None = None) -> Run:
    """Runs a setup to its end, in memory. Ctrl-C stops it, and other threads go on meanwhile.

    It issues a RunWarning for each reason why the run may look fine and be wrong. It raises InputError
    for a bad setup, and NumericalError, whose `run` has the steps so far, if the run blows up.
    """
    native = _native.Run.start(setup, _overrides.as_text(overrides))
    foreseen = native.warnings()
    _warn(foreseen)
    try:
        native.finish()
    except NumericalError as error:
        error.run = Run(native)
        raise
    _warn(native.warnings()[len(foreseen) :])
    return Run(native)


def load(folder: _Path) -> Run:
    """Opens a run folder that `vlasoscope run` or the window has written, and repeats its warnings."""
    native = _native.Run.load(folder)
    loaded = Run(native)
    _warn(loaded.warnings)
    if not native.is_finished():
        _warn([f"the run stopped early, at t = {loaded.history['t'][-1]:g}."])
    return loaded


def theory(
    setup: _Path,
    overrides: Mapping[str, object] | None = None,
    branch: Literal["auto", "any", "electron", "ion"] = "auto",
) -> _Arrays:
    """The columns of `vlasoscope theory`: n, k, omega and gamma, with a row for each recorded mode.

    Each row is a root of the dispersion relation, chosen by `branch`. A RunWarning says if a run will
    not show it, or if the roots do not add up to linear theory's curve.
    """
    table, notes = _native.theory(setup, _overrides.as_text(overrides), branch)
    _warn(notes)
    return _columns(table)


def excited(setup: _Path, overrides: Mapping[str, object] | None = None) -> _Arrays:
    """The columns of `vlasoscope theory --all`: each root that the setup excites, with its amplitude."""
    table, notes = _native.excited(setup, _overrides.as_text(overrides))
    _warn(notes)
    return _columns(table)


def curve(setup: _Path, overrides: Mapping[str, object] | None = None, dt: float = 0.1) -> _Arrays:
    """The columns of `vlasoscope theory --curve`: linear theory's t, log_mode_N and phase_mode_N."""
    return _columns(_native.curve(setup, _overrides.as_text(overrides), dt))


def scan(
    setup: _Path, key: str, values: Iterable[float], overrides: Mapping[str, object] | None = None
) -> _Arrays:
    """The columns of `vlasoscope scan`: one run for each value, with its fit beside theory.

    `key` is a setup key, or a slider's name such as "k". Where no fit can be trusted, omega and gamma
    are NaN, and a RunWarning says why.
    """
    table, remarks = _native.scan(setup, _overrides.as_text(overrides), key, [float(v) for v in values])
    _warn(remarks)
    return _columns(table)


def worksheet(lesson: _Path, path: _Path, solutions: bool = False) -> None:
    """Writes a built-in lesson, or a lesson file, as an HTML page to print."""
    _native.worksheet(lesson, path, solutions)


def check(
    setup: _Path, overrides: Mapping[str, object] | None = None, tolerance: float = 0.02
) -> dict[str, NDArray[Any]]:
    """The columns of `vlasoscope check`: change, error and agrees_until.

    It reruns the setup with the step, x and each velocity mesh refined in turn. If an error is over
    `tolerance`, a RunWarning says which refinement matters, and until when the run can be trusted.
    """
    rows, doubt = _native.check(setup, _overrides.as_text(overrides), tolerance)
    _warn([] if doubt is None else [doubt])
    columns = zip(("change", "error", "agrees_until"), zip(*rows, strict=True), strict=True)
    return {name: np.array(values) for name, values in columns}


def link(setup: _Path, overrides: Mapping[str, object] | None = None, base: str | None = None) -> str:
    """A link that holds the whole experiment or lesson.

    `base` is the address of your copy of the browser version, by default the one that the window or
    `vlasoscope link` was last given.
    """
    return _native.link(setup, _overrides.as_text(overrides), base)


def _arrays(packed: Mapping[str, tuple[bytearray, tuple[int, ...]]]) -> _Arrays:
    return {name: np.frombuffer(data, np.float64).reshape(shape) for name, (data, shape) in packed.items()}


def _columns(table: list[tuple[str, list[float]]]) -> _Arrays:
    return {name: np.array(values, np.float64) for name, values in table}


def _warn(messages: list[str]) -> None:
    for message in messages:
        # The warning points at the user's line, past this function and the one that called it.
        _warnings.warn(message, RunWarning, stacklevel=3)
