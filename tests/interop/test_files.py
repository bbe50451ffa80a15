"""Other tools read the exported files. VLASOSCOPE names the program; .ci/run sets it."""

import os
import subprocess
import sys
import zlib
from pathlib import Path

import h5py
import numpy as np
import openpmd_api
import pytest
from openpmd_validator.check_h5 import check_file

NAME = '=α "q", a/../b <i>&'
SAFE_NAME = "____q___a____b__i__"
DEBYE_LENGTH, PLASMA_FREQUENCY = 3.9736, 1.4926e5  # for 7e6 per cubic metre and 2 eV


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
