"""The README's Python, run as a reader would."""

import re
import subprocess
import sys
from pathlib import Path

README = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")


def test_the_example_runs_on_the_readmes_town(tmp_path):
    generate = re.search(r"-- (generate .*?town\.csv)", README, re.DOTALL)[1].replace("\\", "")
    subprocess.run([sys.executable, "-m", "dtnspeed", *generate.split()], cwd=tmp_path, check=True)
    (code,) = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert "mine" in printed
    assert (tmp_path / "delivery.pdf").read_bytes().startswith(b"%PDF")
