"""A user's NumPy function as the potential of a routing rule."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Nodes:
    """What a potential is called with: arrays of one length, with an item for each node and round.

    Only nodes that have a link are there. Units are metres, seconds and radians.
    """

    index: NDArray[np.int64]
    """The node's place in `Trace.names`, for looking it up in an array of one's own."""
    time: NDArray[np.float64]
    """Of the round, on the trace's clock."""
    x: NDArray[np.float64]
    """To the east, as in `Trace.fixes`: in metres even if the file is in degrees."""
    y: NDArray[np.float64]
    vx: NDArray[np.float64]
    vy: NDArray[np.float64]
    v: NDArray[np.float64]
    theta: NDArray[np.float64]
    """The heading, anticlockwise from the line to the nearest destination; pi at a standstill."""
    d: NDArray[np.float64]
    """The distance to that destination."""
    _names: NDArray[np.str_]

    @cached_property
    def node(self) -> NDArray[np.str_]:
        """The node's name, which is text even if it looks like a number."""
        return self._names[self.index]

    def __len__(self) -> int:
        return len(self.index)

    def __repr__(self) -> str:
        return f"Nodes(<{len(self)} of node, index, time, x, y, vx, vy, v, theta and d>)"


Potential: TypeAlias = Callable[[Nodes], object]


def on_columns(name: str, potential: Potential, names: list[str]) -> Callable[..., object]:
    """The function as the compiled part calls it: from columns to one double for each row."""
    import numpy as np

    name_array = np.array(names, dtype=np.str_)

    def call(**columns: Any) -> NDArray[np.float64]:
        nodes = Nodes(**columns, _names=name_array)
        return _one_for_each(name, potential(nodes), len(nodes))

    return call


def _one_for_each(name: str, returned: object, count: int) -> NDArray[np.float64]:
    import numpy as np

    try:
        values = np.asarray(returned)
    except ValueError:  # The parts of a list have different lengths.
        values = np.asarray(None)
    kind = values.dtype.kind
    if not (kind in "biuf" or (kind == "O" and all(isinstance(it, Real) for it in values.flat))):
        found = f"an array of {values.dtype}" if values.ndim else type(returned).__name__
        raise TypeError(
            f"the rule {name!r} returned {'None' if returned is None else found}, "
            "but must return real numbers, as in lambda n: -n.d"
        )
    if values.shape not in ((), (count,)):
        raise ValueError(
            f"the rule {name!r} returned the shape {values.shape} for {count} nodes, "
            f"but must return one number for each, in the shape ({count},), or one for all"
        )
    doubles = values.astype(np.float64, copy=False)
    if isinstance(returned, np.ma.MaskedArray):
        doubles = np.where(returned.mask, np.nan, doubles)
    return np.broadcast_to(doubles, count)
