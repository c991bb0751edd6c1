"""Times REBOUND's default IAS15. Arguments: the shared folder, the system, the end time, the runs, the seconds."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import rebound

from peers.few_bodies import median_error, starts
from peers.timing import fastest


def main(shared: str, name: str, stop: str, runs: str, seconds: str) -> None:
    masses, states = starts(shared, name, int(runs))
    ends = np.empty_like(states)

    def solve(run: int) -> None:
        simulation: Any = rebound.Simulation()
        for mass, (x, y, z, vx, vy, vz) in zip(masses, states[run], strict=True):
            simulation.add(m=mass, x=x, y=y, z=z, vx=vx, vy=vy, vz=vz)
        simulation.integrate(float(stop))
        ends[run] = [body.xyz + body.vxyz for body in simulation.particles]

    # Its C code releases the interpreter's lock.
    with ThreadPoolExecutor(2) as pool:
        warm = fastest(lambda: list(pool.map(solve, range(len(states)))), float(seconds))
    print(json.dumps({"settings": [{"name": "IAS15", "warm": warm, "result": median_error(masses, states, ends)}]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
