"""Scores the M2 tide of global runs against gauges on islands in the open ocean.

    python scripts/island_gauges.py GAUGES.csv RUN...

GAUGES.csv has the columns lat, lon, accepted, M2_amp and M2_pha, in metres and degrees of
Greenwich lag. A gauge counts if the first run's mesh has no coast within 300 km of it and is
deeper than 1,000 m there, so that it stands on an island too small for the mesh. Of gauges
within 100 km of each other, the first is kept.
"""

import csv
import sys
from collections import Counter
from pathlib import Path

import netCDF4
import numpy as np
from numpy.typing import NDArray

EARTH_RADIUS_KM = 6378.2
Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]


def on_sphere(longitude: Floats, latitude: Floats) -> Floats:
    """Earth-centred positions in kilometres."""
    lon, lat = np.radians(longitude), np.radians(latitude)
    axes = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    return np.asarray(EARTH_RADIUS_KM * np.stack(axes, axis=-1), dtype=np.float64)


def variable(run: Path, name: str) -> Floats:
    with netCDF4.Dataset(run / "harmonics.nc") as file:
        return np.asarray(file[name][:], dtype=np.float64)


def m2(run: Path) -> Complexes:
    phase = np.radians(variable(run, "M2_elevation_phase"))
    return np.asarray(variable(run, "M2_elevation_amplitude") * np.exp(1j * phase))


def main(gauges: Path, runs: list[Path]) -> None:
    nodes = on_sphere(
        variable(runs[0], "mesh_node_x"), variable(runs[0], "mesh_node_y")
    )
    triangles = variable(runs[0], "mesh_face_nodes").astype(int)
    depth = variable(runs[0], "depth")
    edges = Counter(
        frozenset((t[k], t[k - 1])) for t in triangles.tolist() for k in range(3)
    )
    coast = nodes[
        [node for edge, count in edges.items() if count == 1 for node in edge]
    ]
    to_weights = np.linalg.inv(nodes[triangles].transpose(0, 2, 1))

    places: list[Floats] = []
    stencils: list[tuple[int, Floats]] = []
    observed: list[complex] = []
    with gauges.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            place = on_sphere(np.array(float(row["lon"])), np.array(float(row["lat"])))
            if (
                row["accepted"] != "1"
                or np.linalg.norm(coast - place, axis=1).min() < 300
            ):
                continue
            if any(np.linalg.norm(place - other) < 100 for other in places):
                continue
            weights = to_weights @ place
            inside = np.flatnonzero((weights >= 0).all(axis=1))
            if inside.size and depth[triangles[inside[0]]].mean() > 1000:
                places.append(place)
                stencils.append(
                    (int(inside[0]), weights[inside[0]] / weights[inside[0]].sum())
                )
                phase = np.radians(float(row["M2_pha"]))
                observed.append(complex(float(row["M2_amp"]) * np.exp(1j * phase)))

    def rms(values: Complexes) -> float:
        return float(np.sqrt(np.mean(np.abs(values) ** 2)))

    print(f"{len(observed)} gauges, whose M2 is {rms(np.array(observed)):.3f} m RMS")
    for run in runs:
        tide = m2(run)
        errors = np.array([tide[triangles[t]] @ w for t, w in stencils]) - np.array(
            observed
        )
        median = np.median(np.abs(errors))
        print(f"{run}: vector error {rms(errors):.3f} m RMS, median {median:.3f} m")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), [Path(run) for run in sys.argv[2:]])
