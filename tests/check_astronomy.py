"""Compare Amphidrome's tidal arguments and nodal factors with those of pyTMD and UTide.

Usage: python tests/check_astronomy.py < arguments.jsonl

Each line is {"time": "2020-01-31T00:00:00Z", "name": "M2", "factor": f, "argument": V + u},
with the argument in degrees. The lines must cover the eight main constituents across 19 years.
Needs pyTMD and utide. Exits with 1 if any check fails.
"""

import json
import sys
from collections import defaultdict
from datetime import datetime

import numpy as np
from numpy.typing import NDArray
from pyTMD.constituents import arguments  # type: ignore[import-untyped]
from utide import constit_index_dict  # type: ignore[import-untyped]
from utide.harmonics import FUV  # type: ignore[import-untyped]

Reals = NDArray[np.float64]
Phasors = NDArray[np.complex128]

MAIN = ["M2", "S2", "N2", "K2", "K1", "O1", "P1", "Q1"]
# Degrees and per cent.
BOUND = (1.0, 2.0)
# pyTMD leaves MA2 and MB2 uncorrected and gives N2' more sidelines. Its Schureman M1 jumps
# by half turns, so Doodson's stands in, whose factor is 6 % larger on average.
LOOSE_BOUNDS = {"MA2": (3, 5), "MB2": (3, 5), "N2'": (2, 3), "M1": (3, 12)}
UTIDE_NAMES = {"SIGMA1": "SIG1", "LAMBDA2": "LDA2", "THETA1": "THE1"}
UNIX_EPOCH_MJD = 40_587
MJD_ORDINAL = 678_576
# UTide weighs its third-degree sidelines by latitude.
LATITUDE = 45.0


def phasors(factor: Reals, degrees: Reals) -> Phasors:
    """Return f exp(i(V + u))."""
    return np.ravel(factor * np.exp(1j * np.radians(degrees)))


def from_pytmd(name: str, mjd: Reals) -> Phasors | None:
    """Return pyTMD's wave in our convention, or None if it lacks the wave."""
    model = "GOT" if name.endswith("'") else "FES"
    try:
        u, f, v = arguments(mjd, [name.lower()], corrections=model, M1="Doodson")
    except ValueError:
        return None
    # Its SA is less by the longitude of the solar perigee (Meeus 1998).
    shifts = {"SA": 282.937 + 1.719 * (mjd - 51_544.5) / 36_525}
    shift = 180 if name in {"M3", "S3", "T3", "R3"} else shifts.get(name, 0)
    return phasors(np.ravel(f), np.ravel(v + np.degrees(u)) + shift)


def from_utide(name: str, mjd: Reals) -> Phasors | None:
    """Return UTide's wave, or None if it lacks the wave or defines it otherwise."""
    index = constit_index_dict.get(UTIDE_NAMES.get(name, name))
    if index is None or name in {"SA", "S1"}:
        return None
    days = mjd + MJD_ORDINAL
    f, u, v = FUV(days, days[0], np.array([index]), LATITUDE, [0, 0, 0, 0])
    return phasors(f, 360 * (u + v))


def difference(ours: Phasors, theirs: Phasors | None) -> tuple[float, float]:
    """Return the largest differences in degrees and per cent, or NaN without a peer."""
    if theirs is None:
        return np.nan, np.nan
    ratio = ours / theirs
    return np.abs(np.angle(ratio, deg=True)).max(), 100 * np.abs(abs(ratio) - 1).max()


def main() -> int:
    """Print a row for each constituent, and return the exit status."""
    waves: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
    for row in map(json.loads, sys.stdin):
        mjd = datetime.fromisoformat(row["time"]).timestamp() / 86_400 + UNIX_EPOCH_MJD
        waves[row["name"]].append((mjd, row["factor"], row["argument"]))

    years = {name: {row[0] // 365.25 for row in waves.get(name, [])} for name in MAIN}
    failures = [f"{name} lacks 19 years" for name in MAIN if len(years[name]) < 19]
    print(f"{'':8}{'pyTMD °':>9}{'%':>7}{'UTide °':>9}{'%':>7}")
    for name, rows in waves.items():
        times, factors, degrees = np.array(rows).T
        ours = phasors(factors, degrees)
        found = [difference(ours, of(name, times)) for of in (from_pytmd, from_utide)]
        print(f"{name:8}" + "".join(f"{turn:9.2f}{size:7.2f}" for turn, size in found))
        most_turn, most_size = LOOSE_BOUNDS.get(name, BOUND)
        if not any(turn <= most_turn and size <= most_size for turn, size in found):
            failures.append(f"{name} is not within {most_turn}° and {most_size} %")
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
