import json
import subprocess
import sys

import pytest


@pytest.fixture
def command():
    """Runs the `dtnspeed` command, and returns its JSON."""

    def run(*arguments):
        line = [sys.executable, "-m", "dtnspeed", *map(str, arguments), "--json"]
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        assert done.returncode in (0, 3), done.stderr
        return json.loads(done.stdout)

    return run
