"""A figure, for a notebook or a file."""

from __future__ import annotations

import os
from pathlib import Path

from . import _native


class Figure:
    """What a result's ``plot`` returns. A notebook shows it, and `save` writes it."""

    def __init__(self, source: _native.Figure | str) -> None:
        # The compiled figure cannot be pickled, so its SVG takes its place once it is drawn.
        self._source = source

    def svg(self) -> str:
        """One ``<svg>`` element."""
        source = self._source
        self._source = svg = source if isinstance(source, str) else source.svg()
        return svg

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes SVG, PNG or PDF, as the name's ending says, and replaces any file there."""
        extension = Path(path).suffix.lower().removeprefix(".")
        if extension not in ("svg", "png", "pdf"):
            raise ValueError(f"path is {os.fspath(path)!r}, but must end in .svg, .png or .pdf")
        Path(path).write_bytes(_native.Figure.convert(self.svg(), extension))

    def __reduce__(self) -> tuple[type[Figure], tuple[str]]:
        return Figure, (self.svg(),)

    def __deepcopy__(self, _: object) -> Figure:
        return self

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return "<dtnspeed.Figure: a notebook shows it, and .save(path) writes it>"


def kept(
    figure: Figure | None, remedy: str = "the result has no figure; compute it again"
) -> Figure:
    """The figure, or an error that says how to get one."""
    if figure is None:
        raise ValueError(f"there is nothing to plot: {remedy}")
    return figure
