"""What the program asks of the file system, as strace sees it. VLASOSCOPE names the program."""

import os
import re
import subprocess

import pytest

RUN = ["run", "landau-weak", "--set=scheme.end_time=1", "--threads=1", "--out=run"]
ENSEMBLE = ["ensemble", "ion-acoustic", "--set=scheme.end_time=1", "--runs=2", "--out=members"]


def traced(folder, *options, arguments=RUN):
    command = ["strace", "-f", "-y", "-o", "trace", *options, os.environ["VLASOSCOPE"], *arguments]
    outcome = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True)
    return outcome.stderr, (folder / "trace").read_text().splitlines()


def test_a_run_starts_where_the_file_system_has_no_locks(tmp_path):
    messages, _ = traced(tmp_path, "-e", "inject=flock:error=ENOSYS")
    assert "has no locks" in messages
    assert (tmp_path / "run" / "checkpoint.state").exists()


def test_the_folder_is_synced_after_each_rename(tmp_path):
    _, calls = traced(tmp_path, "-e", "trace=fsync,/rename")
    renames = [index for index, call in enumerate(calls) if "rename" in call]
    assert len(renames) >= 4
    for index in renames:
        assert re.search(r"fsync\(\d+<.*/run>\)", calls[index + 1]), calls[index]


@pytest.mark.parametrize("lacking", ["renameat2", "renameat2,flock"])
def test_an_ensemble_is_written_on_a_volume_that_lacks_a_call(tmp_path, lacking):
    refusal = ["-e", f"inject={lacking}:error=EOPNOTSUPP"]
    traced(tmp_path, *refusal, arguments=ENSEMBLE)
    folder = tmp_path / "members"
    setup = (folder / "setup.toml").read_text()
    with pytest.raises(subprocess.CalledProcessError) as other:
        traced(tmp_path, *refusal, arguments=[*ENSEMBLE, "--set=domain.cells=40"])
    assert "the ensemble of another setup" in other.value.stderr
    assert (folder / "setup.toml").read_text() == setup
    assert len(list(folder.glob("members/*.csv"))) == 2 and not list(folder.glob(".*.part"))
