"""The worked example, run as a user runs it."""

import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib.image import imread

EXAMPLE = Path(__file__).parents[2] / "examples" / "radio_range.py"


def run_example(out: str, folder: Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, str(EXAMPLE), out]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_draws_both_engines_in_both_panels(tmp_path: Path) -> None:
    run = run_example("range.png", tmp_path)
    assert run.returncode == 0, run.stderr
    assert run.stdout.count("converged") == 16

    image = imread(tmp_path / "range.png")
    red, blue = image[..., 0], image[..., 2]
    middle = image.shape[1] // 2
    for ink in (blue - red > 0.4, red - blue > 0.4):
        for panel in (ink[:, :middle], ink[:, middle:]):
            # The legend alone is a few pixels high.
            assert panel.any(axis=1).sum() > 60


def test_keeps_a_file_that_exists(tmp_path: Path) -> None:
    (tmp_path / "range.png").write_text("mine")
    run = run_example("range.png", tmp_path)
    assert run.returncode == 2
    assert "exists already" in run.stderr
    assert (tmp_path / "range.png").read_text() == "mine"


@pytest.mark.parametrize("out", ["range", "missing/range.png"])
def test_refuses_a_name_that_it_cannot_write(out: str, tmp_path: Path) -> None:
    assert run_example(out, tmp_path).returncode == 2
    assert not list(tmp_path.iterdir())
