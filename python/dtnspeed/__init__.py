"""Packet speed and cost in mobile delay-tolerant networks.

>>> import dtnspeed
>>> scenario = dtnspeed.Scenario(density=2, eccentricity=0.5)
>>> dtnspeed.solve(scenario).status
'converged'

Keyword arguments are the flags of the ``dtnspeed`` command, and ``None`` keeps a flag's default.
A result's attributes are the keys of the command's JSON.
"""

from . import _native
from ._deliver import deliver
from ._delivery import Delivery, DeliveryMetrics, ProtocolResult
from ._engines import (
    Comparison,
    Details,
    Deviation,
    Laws,
    Simulation,
    Solution,
    compare,
    simulate,
    solve,
)
from ._figure import Figure
from ._fit import Fit, FitCurve, fit
from ._generate import generate
from ._optimize import Optimization, Rule, optimize
from ._potential import Nodes
from ._replay import Journey, Replay, replay
from ._results import Breakdown, Causes, Estimate, Metrics, Spread
from ._scenario import Scenario
from ._sweep import sweep
from ._trace import Trace
from ._trace_optimization import TraceOptimization, TraceRule
from ._warnings import ResultWarning

__version__: str = _native.VERSION

__all__ = [
    "Breakdown",
    "Causes",
    "Comparison",
    "Delivery",
    "DeliveryMetrics",
    "Details",
    "Deviation",
    "Estimate",
    "Figure",
    "Fit",
    "FitCurve",
    "Journey",
    "Laws",
    "Metrics",
    "Nodes",
    "Optimization",
    "ProtocolResult",
    "Replay",
    "ResultWarning",
    "Rule",
    "Scenario",
    "Simulation",
    "Solution",
    "Spread",
    "Trace",
    "TraceOptimization",
    "TraceRule",
    "compare",
    "deliver",
    "fit",
    "generate",
    "optimize",
    "replay",
    "simulate",
    "solve",
    "sweep",
]

# Pickles and tracebacks then name the public home of each, and survive a move between modules.
for _name in __all__:
    globals()[_name].__module__ = __name__
