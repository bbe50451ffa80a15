"""Other tools read the exported files. VLASOSCOPE names the program; .ci/run sets it."""

import os
import shutil
import subprocess
import sys
import zlib
from pathlib import Path

import h5py
import numpy as np
import openpmd_api
import pytest
from openpmd_validator.check_h5 import check_file
from openpmd_viewer import OpenPMDTimeSeries

NAME = '=α "q", a/../b <i>&'
SAFE_NAME = "____q___a____b__i__"
DEBYE_LENGTH, PLASMA_FREQUENCY = 3.9736, 1.4926e5  # for 7e6 per cubic metre and 2 eV
THERMAL_SPEED = DEBYE_LENGTH * PLASMA_FREQUENCY
SAMPLES = Path(__file__).parents[1] / "formats"


def vlasoscope(*arguments):
    subprocess.run([os.environ["VLASOSCOPE"], *map(str, arguments)], check=True)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    changes = [
        "domain.cells=12",
        "scheme.dt=0.25",
        "scheme.end_time=2",
        "species.electrons.drift=0.5",
        "units.density=7e6",
        "units.electron_temperature=2",
        f"title={NAME}",
        f"species.ions.name={NAME}",
    ]
    vlasoscope("run", "landau-weak", "--out", folder, *(f"--set={c}" for c in changes))
    vlasoscope("export", folder, "--time", 0, "--out", folder / "start.npz")
    vlasoscope("export", folder, "--time", 0, "--si", "--out", folder / "start-si.npz")
    vlasoscope("export", folder, "--time", 1, "--out", folder / "one.npz")
    vlasoscope("export", folder, "--time", 1, "--out", folder / "one.h5")
    vlasoscope("export", folder, "--frames", 3, "--out", folder / "series.h5")
    return folder


@pytest.mark.parametrize("name", ["one.h5", "series.h5"])
def test_the_validator_finds_no_error(run, name):
    errors, _warnings = check_file(str(run / name))
    assert errors == 0


def test_openpmd_api_reads_times_axes_and_values(run):
    series = openpmd_api.Series(str(run / "series.h5"), openpmd_api.Access.read_only)
    times = {step: series.iterations[step].time for step in series.iterations}
    assert times == {0: 0.0, 4: 1.0, 8: 2.0}

    start = series.iterations[0]
    mesh = start.meshes["f_electrons"]
    f = mesh[openpmd_api.Mesh_Record_Component.SCALAR].load_chunk()
    field = start.meshes["E"]["x"].load_chunk()
    current = start.meshes["J"]["x"].load_chunk()
    density = start.meshes["n_electrons"][openpmd_api.Mesh_Record_Component.SCALAR].load_chunk()
    series.flush()
    assert mesh.axis_labels == ["x", "v"]
    x, v = (
        offset + spacing * (np.arange(count) + 0.5)
        for offset, spacing, count in zip(mesh.grid_global_offset, mesh.grid_spacing, f.shape, strict=True)
    )
    ripple = 1 + 0.01 * np.cos(0.5 * x)
    maxwellian = np.exp(-((v - 0.5) ** 2) / 2) / np.sqrt(2 * np.pi)
    np.testing.assert_allclose(f, np.outer(ripple, maxwellian), atol=1e-5)
    np.testing.assert_allclose(field, -0.02 * np.sin(0.5 * x), atol=2e-5)
    np.testing.assert_allclose(density, ripple, atol=1e-5)
    np.testing.assert_allclose(current, -0.5 * ripple, atol=1e-5)
    assert mesh.grid_unit_SI == pytest.approx(DEBYE_LENGTH, rel=1e-4)
    assert start.time_unit_SI == pytest.approx(1 / PLASMA_FREQUENCY, rel=1e-4)
    assert start.meshes["E"]["x"].unit_SI == pytest.approx(2 / DEBYE_LENGTH, rel=1e-4)


@pytest.mark.parametrize("backend", ["openpmd-api", "h5py"])
@pytest.mark.parametrize("species", ["electrons", SAFE_NAME])
def test_in_openpmd_viewer_f_integrates_to_the_density(run, tmp_path, backend, species):
    # The viewer's h5py back end takes a folder, and reads every .h5 file in it.
    path = shutil.copy(run / "series.h5", tmp_path)
    series = OpenPMDTimeSeries(str(tmp_path) if backend == "h5py" else path, backend=backend)
    assert list(series.iterations) == [0, 4, 8]
    for step in series.iterations:
        f, grid = series.get_field(f"f_{species}", iteration=step)
        density, line = series.get_field(f"n_{species}", iteration=step)
        np.testing.assert_allclose(grid.x, line.x)
        np.testing.assert_allclose(f.sum(axis=1) * grid.dv, density, rtol=1e-5)
        assert density.mean() == pytest.approx(7e6, rel=1e-5)


def test_in_openpmd_api_f_integrates_to_the_density_in_size_and_dimension(run):
    series = openpmd_api.Series(str(run / "one.h5"), openpmd_api.Access.read_only)
    f_mesh = series.iterations[4].meshes["f_electrons"]
    n_mesh = series.iterations[4].meshes["n_electrons"]
    f = f_mesh.load_chunk()
    n = n_mesh.load_chunk()
    series.flush()
    integral = f.sum(axis=1) * f_mesh.grid_spacing[1]
    density = n * n_mesh.unit_SI
    np.testing.assert_allclose(integral * f_mesh.unit_SI * f_mesh.grid_unit_SI, density, rtol=1e-5)
    length = [1, 0, 0, 0, 0, 0, 0]
    np.testing.assert_array_equal(np.add(f_mesh.unit_dimension, length), n_mesh.unit_dimension)

    distribution_unit = f_mesh.get_attribute("distributionUnitSI")
    assert distribution_unit == pytest.approx(7e6 / THERMAL_SPEED, rel=1e-4)
    velocity_unit = f_mesh.get_attribute("velocityUnitSI")
    np.testing.assert_allclose(integral * distribution_unit * velocity_unit, density, rtol=1e-5)


def test_version_2_of_hdf5_changes_only_the_unit_of_f(tmp_path):
    vlasoscope("run", SAMPLES / "meshes-1.h5", "--out", tmp_path)
    vlasoscope("export", tmp_path, "--out", tmp_path / "new.h5")
    with h5py.File(SAMPLES / "meshes-1.h5") as old_file, h5py.File(tmp_path / "new.h5") as new_file:
        assert old_file.attrs["vlasoscopeFormat"] == 1
        assert new_file.attrs["vlasoscopeFormat"] == 2
        for name in ["E/x", "J/x", "n_electrons", "n_ions", "f_electrons", "f_ions"]:
            old = old_file[f"data/4/meshes/{name}"]
            new = new_file[f"data/4/meshes/{name}"]
            np.testing.assert_allclose(new, old, atol=1e-9)
            changed = {key for key in old.attrs if not np.array_equal(old.attrs[key], new.attrs[key])}
            assert changed == ({"unitSI", "unitDimension"} if name.startswith("f_") else set())


def test_npz_in_si_holds_the_maxwellian_of_the_setup(run):
    arrays = np.load(run / "start-si.npz")
    assert arrays["format"] == 2
    assert arrays["si"] == 1
    phase = 0.5 * arrays["x"] / DEBYE_LENGTH
    density = 7e6 * (1 + 0.01 * np.cos(phase))
    speed = arrays["v_electrons"] / THERMAL_SPEED
    maxwellian = np.exp(-((speed - 0.5) ** 2) / 2) / (np.sqrt(2 * np.pi) * THERMAL_SPEED)
    f = np.outer(density, maxwellian)
    np.testing.assert_allclose(arrays["f_electrons"], f, atol=2e-4 * f.max())
    np.testing.assert_allclose(arrays["E"], -0.02 * np.sin(phase) * 2 / DEBYE_LENGTH, atol=2e-5)


@pytest.mark.parametrize(
    ("sample", "flags", "time"),
    [("snapshot-1.npz", [], 1), ("snapshot-2.npz", ["--si"], 1 / PLASMA_FREQUENCY)],
)
def test_npz_keeps_the_arrays_of_its_sample(tmp_path, sample, flags, time):
    vlasoscope("export", SAMPLES / "run-1", *flags, "--out", tmp_path / "new.npz")
    old = np.load(SAMPLES / sample)
    new = np.load(tmp_path / "new.npz")
    assert new.files == old.files
    assert new["t"] == pytest.approx(time, rel=1e-4)
    for name in old.files:
        np.testing.assert_allclose(new[name], old[name], atol=1e-9 * np.abs(old[name]).max())


def test_h5py_and_numpy_agree_and_names_stay_text(run):
    arrays = np.load(run / "one.npz")
    assert arrays["t"] == 1.0
    assert all(arrays[name].dtype == np.float64 for name in arrays.files)
    with h5py.File(run / "one.h5") as file:
        meshes = file["data/4/meshes"]
        ions = meshes[f"f_{SAFE_NAME}"]
        np.testing.assert_array_equal(ions, arrays["f_" + NAME.replace("/", "_")])
        np.testing.assert_array_equal(meshes["E/x"], arrays["E"])
        assert ions.attrs["species"].decode() == NAME == file.attrs["title"].decode()
        assert file.attrs["vlasoscopeSetup"].decode() == (run / "setup.toml").read_text()
        assert file.attrs["vlasoscopeChecksum"] == zlib.crc32(file.attrs["vlasoscopeSetup"])
        assert ions.attrs["velocityUnitSI"] == pytest.approx(DEBYE_LENGTH * PLASMA_FREQUENCY, rel=1e-4)


def test_a_setup_too_long_for_a_compact_attribute_is_kept(tmp_path):
    modes = ",".join(f"{{n=1,amplitude=1.2345678e-5,phase={i}.123456}}" for i in range(2000))
    changes = ["scheme.end_time=0", f"species.electrons.modes=[{modes}]"]
    vlasoscope("run", "landau-weak", "--out", tmp_path, *(f"--set={c}" for c in changes))
    vlasoscope("export", tmp_path, "--out", tmp_path / "long.h5")
    with h5py.File(tmp_path / "long.h5") as file:
        assert len(file.attrs["vlasoscopeSetup"]) > 2**16
    vlasoscope("theory", tmp_path / "long.h5")


def test_the_example_in_the_docs(run):
    example = Path(__file__).parents[2] / "docs" / "read_snapshot.py"
    printed = subprocess.check_output([sys.executable, example, run / "start.npz"], text=True)
    assert printed == "t = 0: n = 1.0000, u = 0.5000, T = 1.0000\n"
    printed = subprocess.check_output([sys.executable, example, run / "start-si.npz"], text=True)
    assert printed == "t = 0 s: n = 7e+06 m^-3, u = 2.965e+05 m/s, T = 2 eV\n"
