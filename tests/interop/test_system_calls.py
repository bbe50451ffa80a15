"""What the program asks of the file system, as strace sees it. VLASOSCOPE names the program."""

import os
import re
import subprocess

RUN = ["run", "landau-weak", "--set=scheme.end_time=1", "--threads=1", "--out=run"]


def traced(folder, *options):
    command = ["strace", "-f", "-y", "-o", "trace", *options, os.environ["VLASOSCOPE"], *RUN]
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
