"""LaTeX, PDF readers and ffmpeg read the figures. VLASOSCOPE names the program; .ci/run sets it."""

import json
import os
import shutil
import subprocess

import numpy as np
import pytest

TITLE = r"50% (of) \ω_pe & $"


def output(*command, **options):
    return subprocess.run([*map(str, command)], check=True, capture_output=True, **options).stdout


def export(run, name, flags=""):
    output(os.environ["VLASOSCOPE"], "export", run, "--out", run / name, *flags.split())
    return run / name


def pixels(path, width, height):
    """The last frame of a picture or a film, as grey levels."""
    raw = output("ffmpeg", "-i", path, "-f", "rawvideo", "-pix_fmt", "gray", "-")
    return np.frombuffer(raw, np.uint8).reshape(-1, height, width)[-1].astype(float)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    changes = ["domain.cells=16", "scheme.end_time=20", f"title={TITLE}"]
    output(os.environ["VLASOSCOPE"], "run", "landau-weak", "--out", folder, *(f"--set={c}" for c in changes))
    return folder


def test_a_pdf_goes_through_pdflatex_with_its_text_and_lines_as_vectors(run, tmp_path):
    figure = export(run, "modes.pdf", "--panel modes")
    output("qpdf", "--check", figure)
    body = r"\includegraphics[width=\textwidth]{" + str(figure) + "}"
    source = (
        r"\documentclass{article}\usepackage{graphicx}\begin{document}\noindent" + body + r"\end{document}"
    )
    (tmp_path / "paper.tex").write_text(source)
    log = output("pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex", cwd=tmp_path)
    assert b"arning" not in log
    text = output("pdftotext", tmp_path / "paper.pdf", "-").decode()
    assert TITLE in text and "Fourier modes" in text and "ωₚₑ" in text
    # Under its two lines of heading, the list of raster images is empty.
    assert len(output("pdfimages", "-list", tmp_path / "paper.pdf").splitlines()) == 2


@pytest.mark.parametrize("flags", ["", "--dark"])
def test_a_pdf_looks_like_the_png(run, tmp_path, flags):
    """Two rasterisers differ at edges, so squares of 16 pixels are compared, to 10% of the scale."""
    flags += " --size 1280x800"
    output("pdftoppm", "-r", "96", "-png", "-singlefile", export(run, "all.pdf", flags), tmp_path / "drawn")
    difference = pixels(tmp_path / "drawn.png", 1280, 800) - pixels(export(run, "all.png", flags), 1280, 800)
    assert np.abs(difference.reshape(50, 16, 80, 16).mean(axis=(1, 3))).max() < 25


def test_an_mp4_has_its_frames_in_a_form_that_slides_can_play(run):
    film = export(run, "film.mp4", "--frames 5 --size 641x401")
    stream = json.loads(output("ffprobe", "-show_streams", "-of", "json", film))["streams"][0]
    assert (stream["codec_name"], stream["pix_fmt"], stream["nb_frames"]) == ("h264", "yuv420p", "5")
    export(run, "frame.png", "--frames 5 --size 641x401")
    last_frame = pixels(run / "frame-0005.png", 641, 401)[:400, :640]
    assert np.abs(pixels(film, 640, 400) - last_frame).mean() < 5


def test_an_ffmpeg_with_no_h264_is_refused_and_writes_no_other_film(run, tmp_path, monkeypatch):
    real = shutil.which("ffmpeg")
    lacking = tmp_path / "ffmpeg"
    lacking.write_text(f'#!/bin/sh\n"{real}" "$@" | grep -v 264\n')
    lacking.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    with pytest.raises(subprocess.CalledProcessError) as refusal:
        export(run, "other.mp4", "--frames 2")
    assert b"no encoder for H.264" in refusal.value.stderr and not (run / "other.mp4").exists()
