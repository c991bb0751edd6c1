"""Times heyoka, in batch mode for an ensemble. The arguments are those of with_rebound."""

import copy
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import heyoka
import numpy as np

from peers.few_bodies import median_error, starts
from peers.timing import fastest

BATCH = 8


def measure(masses: Any, states: Any, stop: float, tolerance: float, seconds: float) -> dict[str, object]:
    width = min(BATCH, len(states))
    batches = states.reshape(-1, width, states[0].size).transpose(0, 2, 1)
    ends = np.empty_like(batches)
    equations = heyoka.model.nbody(len(masses), masses=list(masses))
    if width == 1:
        first = heyoka.taylor_adaptive(equations, batches[0, :, 0], tol=tolerance)
    else:
        first = heyoka.taylor_adaptive_batch(equations, batches[0].copy(), tol=tolerance)
    solvers = [first, copy.deepcopy(first)]

    def solve(thread: int) -> None:
        solver = solvers[thread]
        for index in range(thread, len(batches), 2):
            solver.state[:] = batches[index].reshape(solver.state.shape)
            if width == 1:
                solver.time = 0.0
            else:
                solver.set_time(0.0)
            solver.propagate_until(stop)
            ends[index] = solver.state.reshape(-1, width)

    with ThreadPoolExecutor(2) as pool:
        warm = fastest(lambda: list(pool.map(solve, range(2))), seconds)
    error = median_error(masses, states, ends.transpose(0, 2, 1).reshape(states.shape))
    return {"name": f"tol {tolerance:.0e}", "warm": warm, "result": error}


def main(shared: str, name: str, stop: str, runs: str, seconds: str) -> None:
    masses, states = starts(shared, name, int(runs))
    tolerances = (1e-13, 1e-14, 1e-15, 2.2e-16)
    settings = [
        measure(masses, states, float(stop), tolerance, float(seconds) / len(tolerances)) for tolerance in tolerances
    ]
    print(json.dumps({"settings": settings}))


if __name__ == "__main__":
    main(*sys.argv[1:])
