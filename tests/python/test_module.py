"""The installed module, held against the program that was installed with it."""

import io
import multiprocessing
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest
import vlasoscope

PROGRAM = Path(sys.executable).with_name("vlasoscope")
SHORT = {"domain.cells": 16, "scheme.end_time": 20}
FLAGS = [f"--set={key}={value}" for key, value in SHORT.items()]

pytestmark = pytest.mark.filterwarnings("error")


def program(*arguments):
    return subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True, check=False)


def assert_same(columns, csv):
    table = np.genfromtxt(io.StringIO(csv), delimiter=",", skip_header=1, ndmin=2)
    assert list(columns) == csv.splitlines()[0].split(",")
    np.testing.assert_array_equal(np.column_stack(list(columns.values())), table)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("α run")
    assert program("run", "landau-weak", *FLAGS, "--out", folder).returncode == 0
    return folder


@pytest.mark.parametrize("is_loaded", [False, True])
def test_every_result_is_the_command_line_s(folder, tmp_path, is_loaded):
    run = vlasoscope.load(folder) if is_loaded else vlasoscope.run("landau-weak", SHORT)
    assert_same(run.history, (folder / "history.csv").read_text())
    assert_same(run.fit((3, 18)), program("fit", folder, "--window=3:18").stdout)
    assert run.setup == (folder / "setup.toml").read_text()
    for name in ["a.npz", "a.pdf", "a.csv"]:
        program("export", folder, "--time=10", "--out", tmp_path / name)
        run.export(tmp_path / f"own-{name}", 10)
        assert (tmp_path / name).read_bytes() == (tmp_path / f"own-{name}").read_bytes()
    np.testing.assert_equal(run.snapshot(10), dict(np.load(tmp_path / "a.npz")))
    assert run.snapshot()["t"] == 20 and run._repr_png_().startswith(b"\x89PNG")


def test_theory_gives_landau_s_root():
    roots = vlasoscope.theory("landau-weak", {"species.ions": None})
    assert (roots["omega"][0], roots["gamma"][0]) == pytest.approx((1.415662, -0.153359), abs=1e-6)
    assert_same(vlasoscope.theory("ion-acoustic"), program("theory", "ion-acoustic").stdout)


def test_overrides_take_python_s_and_numpy_s_values_and_text_stays_text():
    overrides = {
        "title": 'a "b" = 1, \\ ω',
        "domain.length": "8*pi",
        "domain.cells": np.int64(8),
        "scheme.method": "explicit",
        "scheme.end_time": np.float64(0),
        "output.modes": np.arange(1, 4),
        "species.electrons.maxwellians": [{"density": 1, "temperature": 1.5}],
    }
    run = vlasoscope.run(vlasoscope.link("landau-weak", overrides, "https://example.org/"))
    assert repr(overrides["title"]) in repr(run) and "log_mode_3" in run.history
    assert "temperature = 1.5" in run.setup and "length = 25.13" in run.setup and "cfl = 0.13" in run.setup


def test_errors_are_exceptions_with_the_command_line_s_words(tmp_path):
    with pytest.raises(vlasoscope.InputError) as refusal:
        vlasoscope.run("landau-weak", {"scheme.clf": 3})
    outcome = program("run", "landau-weak", "--set=scheme.clf=3", "--out", tmp_path)
    assert (outcome.returncode, outcome.stderr) == (2, f"error: {refusal.value}\n")
    run = vlasoscope.run("landau-weak", {"scheme.end_time": 1})
    for mistake in [
        lambda: vlasoscope.load(tmp_path / "absent"),
        lambda: vlasoscope.run("landau-weak", {"title": object()}),
        lambda: vlasoscope.theory("landau-weak", branch="sound"),
        lambda: run.snapshot(float("nan")),
        lambda: run.fit((5, 2)),
        lambda: run.export(tmp_path / "a.bmp"),
    ]:
        with pytest.raises(vlasoscope.InputError):
            mistake()


def test_a_blow_up_is_warned_of_and_keeps_its_steps():
    with (
        pytest.warns(vlasoscope.RunWarning, match="CFL") as seen,
        pytest.raises(vlasoscope.NumericalError) as failure,
    ):
        vlasoscope.run("landau-weak", SHORT | {"scheme.method": "explicit", "scheme.cfl": 0.4})
    assert seen[0].filename == __file__
    assert 0 < failure.value.run.history["t"][-1] < 20


def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_run():
    """The run would take hours. Only a thread that gets the GIL can end it."""

    def interrupt():
        time.sleep(0.5)
        signal.raise_signal(signal.SIGINT)

    # A test that is started in the background inherits Ctrl-C as ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        vlasoscope.run("two-stream", {"scheme.end_time": 1e6, "output.snapshot_every": None})


def last_energy(amplitude):
    overrides = {"domain.cells": 100, "scheme.end_time": 0.5, "species.electrons.amplitude": amplitude}
    return vlasoscope.run("landau-weak", overrides).history["field_energy"][-1]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_forked_workers_can_run_after_their_parent_has():
    own = last_energy(0.01)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(last_energy, [0.01]).get(timeout=120) == [own]


def test_ctrl_c_stops_the_program_at_a_checkpoint(tmp_path):
    command = [PROGRAM, "run", "two-stream", "--set=scheme.end_time=1e4", "--out", tmp_path]

    def as_from_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=as_from_a_terminal)  # noqa: PLW1509
    while not (tmp_path / "history.csv").exists() or (tmp_path / "history.csv").stat().st_size < 10_000:
        assert process.poll() is None
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    assert "vlasoscope resume" in process.communicate()[1] and process.returncode == 1
    with pytest.warns(vlasoscope.RunWarning, match="stopped early"):
        vlasoscope.load(tmp_path)


def test_check_gives_the_command_s_table_and_warns_of_a_long_step():
    table = vlasoscope.check("landau-weak")
    assert list(table["change"]) == ["step", "x", "v:electrons", "v:ions"]
    assert (table["error"] < 1e-3).all() and (table["agrees_until"] == 30).all()
    with pytest.warns(vlasoscope.RunWarning, match="halving the step"):
        assert vlasoscope.check("landau-weak", {"scheme.dt": 0.5})["error"][0] > 0.02
    with pytest.raises(vlasoscope.InputError, match="tolerance"):
        vlasoscope.check("landau-weak", tolerance=0)


def test_the_curve_the_excited_roots_and_a_scan_agree_with_a_run():
    weak = {"species.electrons.amplitude": 1e-5}
    history = vlasoscope.run("landau-weak", weak).history
    curve = vlasoscope.curve("landau-weak", weak, dt=0.5)
    assert abs(10 ** curve["log_mode_1"] - 10 ** history["log_mode_1"]).max() < 1e-9
    waves = vlasoscope.excited("landau-weak", weak | {"species.ions": None})
    assert abs(waves["gamma"][0] + 0.15336) < 1e-5
    table = vlasoscope.scan("landau-weak", "k", [0.5, 0.4], weak)
    assert list(table["value"]) == [0.5, 0.4]
    assert abs(table["gamma"] / table["theory_gamma"] - 1).max() < 0.01
    with pytest.raises(vlasoscope.InputError, match="1000"):
        vlasoscope.scan("landau-weak", "k", [])


def test_events_collisions_and_worksheets(tmp_path):
    reversal = {"event": [{"time": 10, "action": "reverse"}], "scheme.end_time": 20}
    energy = vlasoscope.run("landau-weak", reversal).history["field_energy"]
    assert energy[-1] == pytest.approx(energy[0], rel=0.01)
    history = vlasoscope.run("landau-collisional", reversal).history
    assert history["field_energy"][-1] < 0.1 * energy[0]
    assert history["entropy_electrons"][-1] > history["entropy_electrons"][0]
    vlasoscope.worksheet("time-reversal", tmp_path / "sheet.html")
    assert "Running time backwards" in (tmp_path / "sheet.html").read_text(encoding="utf-8")
