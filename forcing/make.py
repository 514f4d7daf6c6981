"""Make the invented atlas, river and wind of the example estuary, beside this script.

Usage: python forcing/make.py

Needs numpy and netCDF4.
"""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
from netCDF4 import Dataset

FOLDER = Path(__file__).parent
START = datetime(2024, 3, 1, tzinfo=UTC)
# Amplitude in cm and Greenwich lag in degrees at the inlet, and cycles in a day.
WAVES = {"m2": (80, 315, 2), "s2": (15, 345, 2), "k1": (8, 170, 1), "o1": (6, 190, 1)}
INLET = (-40.0, 40.0)


def write_wave(name: str, amplitude: float, lag: float, species: int) -> None:
    """Write, in the layout of FES, a wave that runs west and grows towards the coast."""
    offsets = np.linspace(-0.25, 0.25, 11)
    east, north = np.meshgrid(offsets, offsets)
    variables = [
        ("lon", ("lon",), "degrees_east", INLET[0] + offsets),
        ("lat", ("lat",), "degrees_north", INLET[1] + offsets),
        ("amplitude", ("lat", "lon"), "cm", amplitude * (1 + 0.1 * north)),
        ("phase", ("lat", "lon"), "degrees", lag - 2 * species * east),
    ]
    with Dataset(FOLDER / "tides" / f"{name}.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.title = "An invented tide for Amphidrome's example estuary"
        file.createDimension("lon", offsets.size)
        file.createDimension("lat", offsets.size)
        for variable, dimensions, units, values in variables:
            stored = file.createVariable(variable, "f8", dimensions)
            stored.units = units
            stored[:] = values


def write_series(name: str, header: str, hours: int, rows: list[str]) -> None:
    """Write rows that are some hours apart."""
    times = (START + timedelta(hours=hours * index) for index in range(len(rows)))
    lines = [f"{time:%Y-%m-%d %H:%M},{row}\n" for time, row in zip(times, rows, strict=True)]
    (FOLDER / name).write_text(f"time (UTC),{header}\n" + "".join(lines))


def main() -> None:
    """Write a month with a flood on its tenth day, and three days with a gale on the second."""
    (FOLDER / "tides").mkdir(exist_ok=True)
    for name, wave in WAVES.items():
        write_wave(name, *wave)

    flood = 20 + 100 * np.exp(-(((np.arange(32) - 9) / 2) ** 2))
    write_series("river.csv", "discharge (m3/s)", 24, [f"{rate:.1f}" for rate in flood])

    hours = np.arange(0, 73, 3)
    gale = np.exp(-(((hours - 30) / 10) ** 2))
    weather = zip(5 + 17 * gale, 140 + 2 * hours, 1013 - 25 * gale, strict=True)
    rows = [f"{speed:.1f},{bearing},{pressure:.1f}" for speed, bearing, pressure in weather]
    write_series("wind.csv", "speed (m/s),direction (deg),pressure (hPa)", 3, rows)


if __name__ == "__main__":
    main()
