import json
import re
import subprocess
import sys

import pytest

import dtnspeed


def in_python_words(printed):
    """What the command printed, as text or as JSON, with its flags written as Python's keywords."""
    if isinstance(printed, dict):
        return {key: in_python_words(part) for key, part in printed.items()}
    if isinstance(printed, list):
        return [in_python_words(part) for part in printed]
    if not isinstance(printed, str):
        return printed
    text = printed.replace("--set radius=R", 'scenario={"radius": R}')
    text = text.replace("--method quadrature", 'method="quadrature"').replace("--from", "from_node")
    text = re.sub(r"--columns (\S+=\S+)", r'columns="\1"', text)
    return re.sub(r"--([a-z-]+)", lambda flag: flag[1].replace("-", "_"), text)


@pytest.fixture
def reworded():
    return in_python_words


@pytest.fixture
def command():
    """Runs the `dtnspeed` command, and returns its JSON with the messages in Python's words."""

    def run(*arguments):
        line = [sys.executable, "-m", "dtnspeed", *map(str, arguments), "--json"]
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        assert done.returncode in (0, 3), done.stderr
        return in_python_words(json.loads(done.stdout))

    return run


@pytest.fixture(scope="session")
def town():
    """Forty vehicles in a square kilometre, for half an hour."""
    nodes = {"density": 4e-5, "speed": {"min": 2, "max": 10}, "turn_rate": 0.02}
    return dtnspeed.generate(nodes, area=(1000, 1000), duration=1800, interval=10, edge="reflect")
