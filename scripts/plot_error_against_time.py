"""Draws the benchmark's M2 error against its run time on Shinnecock Inlet.

    python scripts/plot_error_against_time.py RESULTS.json OUT.svg

RESULTS.json comes from `cargo bench --bench against_adcirc -- --json RESULTS.json`.
"""

import json
import sys
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

# The deck's own run is the reference, so it has no error to draw.
LEAST_ERROR_MM = 1e-3
STYLES = {
    "ADCIRC": ("#555555", "s", ""),
    "Amphidrome gwce": ("#0072b2", "o", ""),
    "Amphidrome staggered": ("#d55e00", "D", "-"),
}


def main(results: Path, picture: Path) -> None:
    points: dict[str, dict[str, tuple[float, float]]] = {name: {} for name in STYLES}
    for row in json.loads(results.read_text(encoding="utf-8")):
        if not row["name"].startswith("steps: "):
            continue
        theirs, _, ours = row["name"].removeprefix("steps: ").partition(", ")
        scheme = "staggered" if "staggered" in ours else "gwce"
        for series, label, side in [
            ("ADCIRC", theirs.replace("DT", "consistent"), row["adcirc"]),
            (
                f"Amphidrome {scheme}",
                ours.replace("gwce", "consistent") or theirs,
                row["amphidrome"],
            ),
        ]:
            error = max(1000 * side["m2_error"], LEAST_ERROR_MM)
            points[series][label.removeprefix("staggered ")] = (side["seconds"], error)

    figure = Figure(figsize=(8.5, 6), layout="constrained")
    axes = figure.subplots()
    for series, (colour, marker, line) in STYLES.items():
        seconds, errors = zip(*points[series].values(), strict=True)
        axes.loglog(
            seconds, errors, color=colour, marker=marker, linestyle=line, label=series
        )
        # Neighbours' labels go above and below in turn.
        in_order = sorted(points[series].items(), key=lambda item: item[1])
        for place, (label, point) in enumerate(in_order):
            axes.annotate(
                label,
                point,
                (0, 7 if place % 2 else -13),
                textcoords="offset points",
                ha="center",
                size=8,
                color=colour,
            )
    axes.set_xlabel("Wall time for two days on one thread (s)")
    axes.set_ylabel("M2 difference from ADCIRC at 3 s, RMS vector (mm)")
    axes.margins(0.15)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FormatStrFormatter("%g"))
    axes.grid(which="both", color="#eeeeee")
    axes.legend(loc="lower left")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "amphidrome"}):
        figure.savefig(
            picture, metadata={"Date": None} if picture.suffix == ".svg" else None
        )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
