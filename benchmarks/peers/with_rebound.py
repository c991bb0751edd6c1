"""Times REBOUND's IAS15. Arguments: the shared folder, the system, the end time, the runs, the seconds."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import rebound

from peers.few_bodies import median_error, starts
from peers.timing import fastest

# The default of 1e-9 is more accurate than the comparison asks.
EPSILONS = (1e-5, 1e-6, 1e-7, 1e-9)


def measure(masses: Any, states: Any, stop: float, epsilon: float, seconds: float) -> dict[str, object]:
    ends = np.empty_like(states)

    def solve(run: int) -> None:
        simulation: Any = rebound.Simulation()
        for mass, (x, y, z, vx, vy, vz) in zip(masses, states[run], strict=True):
            simulation.add(m=mass, x=x, y=y, z=z, vx=vx, vy=vy, vz=vz)
        simulation.integrator.epsilon = epsilon
        simulation.integrate(stop)
        ends[run] = [body.xyz + body.vxyz for body in simulation.particles]

    # Its C code releases the interpreter's lock.
    with ThreadPoolExecutor(2) as pool:
        warm = fastest(lambda: list(pool.map(solve, range(len(states)))), seconds)
    return {"name": f"IAS15 {epsilon:.0e}", "warm": warm, "result": median_error(masses, states, ends)}


def main(shared: str, name: str, stop: str, runs: str, seconds: str) -> None:
    masses, states = starts(shared, name, int(runs))
    settings = [measure(masses, states, float(stop), epsilon, float(seconds) / len(EPSILONS)) for epsilon in EPSILONS]
    print(json.dumps({"settings": settings}))


if __name__ == "__main__":
    main(*sys.argv[1:])
