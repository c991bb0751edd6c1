"""The parts that time Costate alone: as the job grows, and on other back ends and machines."""

import os
import subprocess
import sys
from collections.abc import Iterator
from statistics import mean, median

from parts.gradients import first_setting
from peers.problem import Problem
from sides import SCRATCH, SHARED, costate, our_gradients
from tables import brief, megabytes, table

# The autopilot has 24 scenarios for each starting angle of attack, and its file has 4 angles.
SCENARIOS_PER_ANGLE = 24
ANGLES = (4, 40, 400, 4167)
EQUATIONS = 10_000
SETTING = first_setting("Costate", "autopilot")


def ensemble_rows() -> Iterator[list[str]]:
    """The medians are compared, since the best of many short gradients is luckier than that of a few long ones."""
    problem = Problem(SHARED, "autopilot")
    flat = None
    for threads, angles in [(1, ANGLES[0]), *((2, angles) for angles in ANGLES)]:
        grid = f"--set=scenarios.alpha0={{from=-0.3,to=0,count={angles}}}"
        done = our_gradients(problem, SETTING, grid, "--threads", threads)
        scenarios = SCENARIOS_PER_ANGLE * angles
        each = [seconds / scenarios for seconds in done.result["seconds"][1:]]
        deviation = ""
        if threads == 2:
            flat = flat or median(each)
            deviation = f"{median(each) / flat - 1:+.0%}"
        yield [f"{scenarios:,}", str(threads), brief(min(each)), brief(median(each)), deviation, megabytes(done)]


def scaling() -> None:
    table("scenarios | threads | best time for each | median | deviation from flat | peak memory", ensemble_rows())
    spiral = Problem(SHARED, "spiral").model_file
    firsts = {
        f"spiral with two layers of {width}": costate(
            "gradient", spiral, f"--set=networks.field.hidden=[{width},{width}]"
        )
        for width in (8, 32, 256)
    }
    large = SCRATCH / "large.toml"
    states = "".join(f'states.x{i} = {{ initial = 1, rate = "-k*{i / EQUATIONS}*x{i}" }}\n' for i in range(EQUATIONS))
    large.write_text(states + f'parameters.k = 1\ncost.terminal = "x{EQUATIONS - 1}"\nsolve.stop = 1\n')
    firsts[f"{EQUATIONS:,} equations"] = costate("gradient", large)
    table("first gradient from a cold process | time", ([name, brief(done.seconds)] for name, done in firsts.items()))


def cliff_rows() -> Iterator[list[str]]:
    problem = Problem(SHARED, "autopilot")

    def row(name: str, *options: str, **environment: str) -> list[str]:
        seconds = our_gradients(problem, SETTING, *options, environment=environment).result["seconds"]
        return [name, brief(mean(seconds)), brief(min(seconds))]

    yield row("default")
    for backend in ("avx2", "jvm"):
        yield row(f"`-Dcostate.backend={backend}`", JAVA_OPTS=f"-Dcostate.backend={backend}")
    yield row("`--kernel=scalar`", "--kernel=scalar")
    if "OTHER_JAVA_HOME" in os.environ:
        yield row("the other JDK", JAVA_HOME=os.environ["OTHER_JAVA_HOME"])
    hogs = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(2)]
    try:
        yield row("both cores busy")
    finally:
        for hog in hogs:
            hog.kill()


def cliffs() -> None:
    table("condition | mean from a cold process | best", cliff_rows())
