"""The example notebook, run in a kernel as Jupyter runs it."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[2] / "examples" / "own_rule.ipynb"


def test_is_stored_without_outputs():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


def test_goes_from_a_trace_to_a_figure(tmp_path, monkeypatch):
    # The user's own kernels and profile would bring another Python, or other settings.
    for name in "JUPYTER_DATA_DIR", "IPYTHONDIR":
        monkeypatch.setenv(name, str(tmp_path / name))
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    claim = """
shares = {it.name: it.delivered.value for it in result.protocols}
assert shares["direct"] < shares["closest approach"] <= shares["epidemic"], shares
"""
    notebook.cells.append(nbformat.v4.new_code_cell(claim))
    # The kernel listens on loopback, which is Jupyter's default.
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [it.text for it in outputs if "ResultWarning" in it.get("text", "")]
    shown = [output.get("data", {}) for output in outputs]
    figures = [it["image/svg+xml"] for it in shown if "image/svg+xml" in it]
    assert len(figures) == 2
    assert "closest approach" in figures[1]
    assert any(">closest approach</td>" in it.get("text/html", "") for it in shown)
    assert (tmp_path / "delivery.pdf").read_bytes().startswith(b"%PDF")
