"""What does a longer radio range buy on a campus? From a scenario to a figure.

Needs matplotlib. Run it as `python examples/radio_range.py range.png`.
"""

import argparse
from pathlib import Path

import pandas as pd
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

import dtnspeed

# Standard errors in half of a 95% interval.
MARGIN = 1.96


def measure() -> pd.DataFrame:
    """Both engines' results, with a row for each radius and engine."""
    campus = dtnspeed.Scenario.load(Path(__file__).with_name("campus.toml"))
    radii = [30, 40, 50, 60, 70, 80, 90, 100]
    return dtnspeed.sweep(campus, {"radius": radii}, engine="both", precision=0.02, seed=1)


def draw(table: pd.DataFrame) -> Figure:
    """Speed and cost against the radius: the analysis as a line, the simulation with error bars."""
    analysis = table[table["engine"] == "analysis"]
    simulation = table[table["engine"] == "simulation"]
    labels = {"speed": "Packet speed (m/s)", "cost": "Cost of progress (mJ/m)"}

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, (metric, label) in zip(figure.subplots(1, 2), labels.items(), strict=True):
        axes.plot(analysis["region.radius"], analysis[metric], label="analysis")
        axes.errorbar(
            simulation["region.radius"],
            simulation[metric],
            yerr=MARGIN * simulation[f"{metric}_error"],
            fmt=".",
            capsize=3,
            label="simulation, 95% interval",
        )
        axes.set(xlabel="Radio range (m)", ylabel=label)
        axes.legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="the figure to write, such as range.png")
    out = parser.parse_args().out
    if out.exists():
        parser.error(f"{out} exists already; choose another name")
    if not out.parent.is_dir():
        parser.error(f"there is no folder {out.parent}; make it first")
    if out.suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
        parser.error(f"cannot tell how to draw {out}; end the name in .png, .svg or .pdf")

    table = measure()
    print(table[["region.radius", "engine", "speed", "cost", "status"]].to_string(index=False))
    draw(table).savefig(out, dpi=150)


if __name__ == "__main__":
    main()
