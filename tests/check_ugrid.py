"""Check a run's NetCDF files with readers that share no code with Amphidrome.

Usage: python tests/check_ugrid.py RUN_DIR [--partial]

Needs xugrid, netCDF4 and ugrid-checks. Exits with 1 if any check fails.
"""

import argparse
import sys
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import xarray as xr
import xugrid as xu  # type: ignore[import-untyped]
from ugrid_checks.check import check_dataset  # type: ignore[import-untyped]

STATE = ["elevation", "velocity_x", "velocity_y"]
EXTREMES = ["max_elevation", "min_elevation", "max_speed"]
EXTREME_TIMES = ["time_of_max_elevation", "time_of_max_speed"]
CONSTITUENT = ["constituent", "frequency", "nodal_factor", "equilibrium_argument"]
# No level, depth or speed comes near this, but the usual markers of dry points do.
LARGEST_PLAUSIBLE = 9.0e4


class CheckError(Exception):
    """A file is not as it should be."""


def require(condition: object, problem: str) -> None:
    """Fail unless the condition holds, even under `python -O`."""
    if not condition:
        raise CheckError(problem)


def open_mesh_file(path: Path) -> xr.Dataset:
    """Check conformance and topology, and return the variables."""
    checker = check_dataset(path, print_summary=False, max_data_mb=-1)
    findings = [record.msg for record in checker.logger.report_statement_logrecords()]
    require(not findings, f"ugrid-checks found: {findings}")

    dataset = xu.open_dataset(path)
    require(dataset.attrs["Conventions"] == "CF-1.11 UGRID-1.0", "wrong Conventions")
    require(len(dataset.ugrid.grids) == 1, "there must be exactly one mesh")
    grid = dataset.ugrid.grid
    require(np.isfinite(grid.node_coordinates).all(), "a node has no position")

    plain = xr.load_dataset(path, mask_and_scale=False, decode_times=False)
    if grid.topology_dimension == 2:
        corners = plain["mesh_face_nodes"].to_numpy()
        require(corners.shape == (grid.n_face, 3), "faces must be triangles")
        check_anticlockwise(plain, corners)
    else:
        corners = plain["mesh_edge_nodes"].to_numpy()
        require(corners.shape == (grid.n_edge, 2), "edges must have two ends")
    require(corners.dtype == np.int32, "ParaView needs 32-bit connectivity")
    require(0 <= corners.min() <= corners.max() < grid.n_node, "a corner is no node")
    require(np.unique(plain["node_label"]).size == grid.n_node, "node labels repeat")

    variables: xr.Dataset = dataset.obj
    check_variables(variables, ["depth"], ())
    require(variables["depth"].notnull().all(), "a node has no depth")
    long_names = [v.attrs["long_name"] for v in plain.values() if "mesh" in v.attrs]
    require(len(set(long_names)) == len(long_names), "QGIS needs distinct long names")
    return variables


def check_anticlockwise(plain: xr.Dataset, corners: np.ndarray) -> None:
    """Use the stored corners, since xugrid may reorder its own."""
    x, y = (plain[name].to_numpy()[corners] for name in ("mesh_node_x", "mesh_node_y"))
    if plain["mesh_node_x"].attrs["standard_name"] == "longitude":
        x, y = np.radians(x), np.radians(y)
        points = np.stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)], -1)
    else:
        points = np.stack([x, y, np.ones_like(x)], -1)
    first, second, third = points.transpose(1, 0, 2)
    turn = (np.cross(second - first, third - first) * first).sum(axis=-1)
    require((turn > 0).all(), "a triangle is clockwise or flat")


def check_variables(
    dataset: xr.Dataset, names: list[str], leading: tuple[str, ...]
) -> None:
    """Check shape and attributes, and that dry points are masked."""
    for name in names:
        require(name in dataset, f"{name} is missing")
        variable = dataset[name]
        place = variable.attrs.get("location", "station")
        require(
            variable.dims == (*leading, place), f"{name} has the shape {variable.dims}"
        )
        require(variable.attrs.get("long_name"), f"{name} has no long name")
        require("_FillValue" in variable.encoding, f"{name} has no fill value")
        require("scale_factor" not in variable.encoding, f"{name} is packed")
        require(variable.notnull().any(), f"{name} is dry everywhere")
        if name in EXTREME_TIMES:
            require(variable.dtype.kind == "M", f"{name} does not decode to dates")
        else:
            require(variable.attrs.get("units"), f"{name} has no units")
            require(
                abs(variable).max() < LARGEST_PLAUSIBLE, f"{name} has an unmasked fill"
            )


def check_same_mask(dataset: xr.Dataset, first: str, second: str) -> None:
    """Check that two variables are dry at the same points."""
    same = dataset[first].isnull() == dataset[second].isnull()
    require(same.all(), f"{first} and {second} are dry at different points")


def check_series(dataset: xr.Dataset) -> None:
    """Check the time axis, and the state along it."""
    time = dataset["time"]
    require(time.size > 0, "there are no records")
    require(
        time.dtype.kind == "M" and time.notnull().all(), "times do not decode to dates"
    )
    require((np.diff(time) > np.timedelta64(0, "ns")).all(), "times do not increase")
    require("T" not in time.encoding["units"], "QGIS drops the hour after a T")
    check_variables(dataset, STATE, ("time",))
    check_same_mask(dataset, "velocity_x", "velocity_y")


def check_fields(path: Path) -> None:
    """Check fields.nc."""
    check_series(open_mesh_file(path))


def check_extremes(path: Path) -> None:
    """Check extremes.nc."""
    dataset = open_mesh_file(path)
    check_variables(dataset, EXTREMES + EXTREME_TIMES, ())
    for name in EXTREME_TIMES:
        check_same_mask(dataset, name, name.removeprefix("time_of_"))
    crossed = dataset["min_elevation"] > dataset["max_elevation"]
    require(not crossed.any(), "a minimum exceeds its maximum")
    require(not (dataset["max_speed"] < 0).any(), "a speed is negative")


def check_harmonics(path: Path) -> None:
    """Check harmonics.nc."""
    dataset = open_mesh_file(path)
    amplitudes = [str(name) for name in dataset if str(name).endswith("_amplitude")]
    require(amplitudes, "there are no amplitudes")
    for amplitude in amplitudes:
        phase = amplitude.removesuffix("amplitude") + "phase"
        check_variables(dataset, [amplitude, phase], ())
        check_same_mask(dataset, amplitude, phase)
        for name in (amplitude, phase):
            missing = [key for key in CONSTITUENT if key not in dataset[name].attrs]
            require(not missing, f"{name} lacks {missing}")
        outside = (dataset[phase] < 0) | (dataset[phase] > 360)
        require(not outside.any(), f"{phase} leaves 0 to 360 degrees")
        is_mean = dataset[amplitude].attrs["frequency"] == 0
        require(
            is_mean or not (dataset[amplitude] < 0).any(), f"{amplitude} is negative"
        )


def check_stations(path: Path) -> None:
    """Check stations.nc."""
    dataset = xr.load_dataset(path)
    require(dataset.attrs["featureType"] == "timeSeries", "wrong featureType")
    check_series(dataset)
    for name in ("station_name", "station_x", "station_y"):
        require(name in dataset["elevation"].coords, f"{name} is not a coordinate")
    names = dataset["station_name"]
    require(
        names.attrs["cf_role"] == "timeseries_id", "names do not identify the series"
    )
    require(
        all(isinstance(name, str) for name in names.to_numpy()), "names are not text"
    )


CHECKS: dict[str, Callable[[Path], None]] = {
    "fields.nc": check_fields,
    "extremes.nc": check_extremes,
    "harmonics.nc": check_harmonics,
    "stations.nc": check_stations,
}


def main() -> int:
    """Check every file, and return the exit status."""
    parser = argparse.ArgumentParser(description="Check a run's NetCDF files.")
    parser.add_argument("run_dir", type=Path)
    parser.add_argument(
        "--partial", action="store_true", help="check only the files that exist"
    )
    arguments = parser.parse_args()
    # xarray only warns when it cannot make sense of an attribute.
    warnings.simplefilter("error", xr.SerializationWarning)

    paths = [arguments.run_dir / name for name in CHECKS]
    if arguments.partial:
        paths = [path for path in paths if path.exists()] or paths
    status = 0
    for path in paths:
        try:
            require(path.exists(), "the file is missing")
            CHECKS[path.name](path)
        except (CheckError, OSError, LookupError, ValueError, Warning) as error:
            print(f"{path}: FAILED: {error}", file=sys.stderr)
            status = 1
        else:
            print(f"{path}: ok")
    return status


if __name__ == "__main__":
    sys.exit(main())
