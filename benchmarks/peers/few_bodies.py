"""What REBOUND and heyoka are both given."""

import json
from pathlib import Path
from typing import Any

import numpy as np


def starts(shared: str, name: str, runs: int) -> tuple[Any, Any]:
    """G times each mass, and for each run each body's position and velocity. They match those of FewBodySolve."""
    file = json.loads((Path(shared) / "reference" / "fewbody" / f"{name}.json").read_text())
    states = np.tile(np.hstack([file["states"][0]["position"], file["states"][0]["velocity"]]), (runs, 1, 1))
    states[:, -1, 3:] *= 1 + 1e-5 * np.arange(runs)[:, None]
    return file["G"] * np.array(file["masses"]), states


def energy(masses: Any, states: Any) -> Any:
    first, second = np.triu_indices(len(masses), 1)
    distances = np.linalg.norm(states[:, first, :3] - states[:, second, :3], axis=2)
    return (states[:, :, 3:] ** 2).sum(axis=2) @ masses / 2 - (1 / distances) @ (masses[first] * masses[second])


def median_error(masses: Any, before: Any, after: Any) -> float:
    return float(np.median(np.abs(energy(masses, after) / energy(masses, before) - 1)))
