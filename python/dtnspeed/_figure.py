"""A figure, for a notebook or a file."""

import os
from collections.abc import Callable
from pathlib import Path

IMAGE_FORMATS = ("svg", "png", "pdf")


class Figure:
    """The figure of the command's ``--plot``. A notebook shows it, and `save` writes it."""

    def __init__(self, render: Callable[[str], bytes]) -> None:
        self._render = render

    def svg(self) -> str:
        """One ``<svg>`` element."""
        return self._render("svg").decode()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes SVG, PNG or PDF, as the name's ending says, and replaces any file there."""
        extension = Path(path).suffix.lower().removeprefix(".")
        if extension not in IMAGE_FORMATS:
            raise ValueError(f"path is {os.fspath(path)!r}, but must end in .svg, .png or .pdf")
        Path(path).write_bytes(self._render(extension))

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return "<dtnspeed.Figure: a notebook shows it, and .save(path) writes it>"
