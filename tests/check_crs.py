"""Compare Amphidrome's handling of projected meshes with pyproj's.

Usage: python tests/check_crs.py AMPHIDROME

Checks the longitudes and latitudes of nodes, the bearing of true north, and the system that the
results record. Needs pyproj and netCDF4. Exits with 1 if any check fails.
"""

import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
from netCDF4 import Dataset
from pyproj import CRS, Geod, Transformer

# A system, the south-west corner and the size of a mesh, and a bound in metres.
SYSTEMS = [
    # The North Sea, which reaches 14° from the zone's meridian.
    ("EPSG:32630", (-270e3, 5354e3), (1602e3, 1828e3), 0.001),
    ("EPSG:32751", (300e3, 7900e3), (200e3, 200e3), 0.001),
    (
        "+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45 +datum=WGS84",
        (1e6, -2e6),
        (5e5, 5e5),
        0.001,
    ),
    # In survey feet.
    ("EPSG:2263", (1.3e6, 2e5), (2e5, 1e5), 2),
    # Other datums, for whose shifts there are several recipes.
    ("EPSG:27700", (500e3, 150e3), (150e3, 150e3), 5),
    ("EPSG:28992", (50e3, 450e3), (100e3, 150e3), 5),
    # NAD27, whose shift is left out.
    ("EPSG:26718", (600e3, 4400e3), (150e3, 100e3), 100),
]
MOST_DEGREES = 0.01
EARTH = Geod(ellps="WGS84")


def run(*arguments: str) -> None:
    """Run Amphidrome."""
    subprocess.run([PROGRAM, *arguments], check=True, stdout=subprocess.DEVNULL)


def make_mesh(corner: tuple[float, float], size: tuple[float, float]) -> None:
    """Write sea.14, a rectangle that is open all round."""
    shape = f"--origin={corner[0]},{corner[1]} --length={size[0]} --width={size[1]} --cells=8,8"
    options = "--open=west,east,south,north --out=sea.14 --overwrite"
    run("mesh", "generate", "rectangle", *shape.split(), *options.split())


def position_error(system: str, to_globe: Transformer) -> float:
    """Return the largest distance in metres between our place for a node and pyproj's."""
    with Dataset("m2.nc", "w", format="NETCDF3_CLASSIC") as atlas:
        for name, values in [("lon", range(0, 360, 30)), ("lat", range(-90, 91, 30))]:
            atlas.createDimension(name, len(values))
            atlas.createVariable(name, "f8", (name,))[:] = values
        for name, units in [("amplitude", "m"), ("phase", "degrees")]:
            variable = atlas.createVariable(name, "f8", ("lat", "lon"))
            variable.units = units
            variable[:] = 1
    run(
        "tide",
        "extract",
        "m2.nc",
        "sea.14",
        "--crs",
        system,
        "--out=sea.nc",
        "--overwrite",
    )
    nodes = np.loadtxt("sea.14", skiprows=2, max_rows=81)
    with Dataset("sea.nc") as ours:
        x, y = nodes[ours["node"][:] - 1, 1:3].T
        return float(
            EARTH.inv(ours["lon"][:], ours["lat"][:], *to_globe.transform(x, y))[
                2
            ].max()
        )


def drift_error(system: str, to_globe: Transformer) -> tuple[float, bool]:
    """Return by how many degrees a south wind misses north, and if the CRS is recorded."""
    unit = "m" if CRS(system).axis_info[0].unit_name == "metre" else "ft"
    Path("sea.toml").write_text(
        f"mesh = {{ file = 'sea.14', crs = '{system}', unit = '{unit}' }}\n"
        "time = { duration = 1, step = 1 }\nphysics.coriolis = 0\nboundary.sea = {}\n"
        "weather = { wind_speed = 10, wind_direction = 180 }\n"
    )
    run("run", "sea.toml", "--out=out", "--overwrite", "--quiet")
    with Dataset("out/fields.nc") as fields:
        x, y = (float(fields[f"mesh_node_{axis}"][40]) for axis in "xy")
        drift = np.array(
            [fields[f"velocity_{axis}"][-1, 40] for axis in "xy"], dtype=float
        )
        recorded = fields[fields["mesh_node_x"].grid_mapping]
        found = CRS(getattr(recorded, "crs_wkt", recorded.proj4))
        code = getattr(recorded, "epsg", None)
    ahead = [x, y] + 10 * drift / np.hypot(*drift)
    bearing = EARTH.inv(*to_globe.transform(x, y), *to_globe.transform(*ahead))[0]
    moved = np.subtract(
        Transformer.from_crs(found, system, always_xy=True).transform(x, y), [x, y]
    )
    has_code = system == f"EPSG:{code}" or system.startswith("+")
    return abs(bearing), bool(has_code and np.hypot(*moved) < 10)


def main() -> int:
    """Print a row for each system, and return the exit status."""
    failed = False
    for system, corner, size, bound in SYSTEMS:
        to_globe = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
        make_mesh(corner, size)
        metres = position_error(system, to_globe)
        # A small mesh at the far corner, over which north is all one way.
        make_mesh((corner[0] + size[0], corner[1] + size[1]), (8000, 8000))
        degrees, is_recorded = drift_error(system, to_globe)
        passed = metres <= bound and degrees <= MOST_DEGREES and is_recorded
        print(
            f"{system:12.12}{metres:10.2g} m{degrees:10.2g}°  {'ok' if passed else 'FAILED'}"
        )
        failed |= not passed
    return int(failed)


if __name__ == "__main__":
    PROGRAM = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        sys.exit(main())
