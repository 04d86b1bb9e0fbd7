"""``plot`` on the DataFrame of a sweep."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _native
from ._figure import Figure, kept

if TYPE_CHECKING:
    import pandas as pd


class SweepPlot:
    """Called bare, the figure of the command's ``--plot``. In any other use, pandas's ``plot``."""

    _pandas_plot: Any = None

    def __init__(self, job: _native.Sweep) -> None:
        self._figure, self._remedy = None, ""
        try:
            self._figure = Figure(job.figure())
        except ValueError as too_large:
            self._remedy = f"{too_large}; pass fewer keys or values in vary"

    def attached_to(self, table: pd.DataFrame) -> pd.DataFrame:
        # Not a subclass, which pandas's own checks would tell from a DataFrame. A table that is
        # derived from this one has other rows, and rightly goes without the figure.
        self._pandas_plot = table.plot
        object.__setattr__(table, "plot", self)
        return table

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if arguments or keywords:
            return self._pandas_plot(*arguments, **keywords)
        return kept(self._figure, self._remedy)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._pandas_plot, name)
