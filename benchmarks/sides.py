"""Runs each side of the benchmark in a process of its own."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from peers.problem import Problem, flatten, relative_error

HERE = Path(__file__).resolve().parent
SHARED = HERE.parents[1] / "shared"
SCRATCH = HERE / "target" / "scratch"
SECONDS = 8
# Enough repeats to outlast the warm-up by several seconds.
REPEATS = {"autopilot": 1000, "cartpole": 350, "spiral": 200_000}


@dataclass(frozen=True)
class Finished:
    """What a process printed, how long it ran and its peak memory in MB."""

    result: Any
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Timing:
    """One setting's error and warm time."""

    setting: str
    error: float
    warm: float


def run(*command: object, environment: dict[str, str] | None = None) -> Finished:
    SCRATCH.mkdir(parents=True, exist_ok=True)
    # These pin OpenBLAS to older, slower kernels.
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    started = time.perf_counter()
    with subprocess.Popen(
        [str(word) for word in command],
        cwd=SCRATCH,
        env=inherited | {"PYTHONPATH": str(HERE)} | (environment or {}),
        stdout=subprocess.PIPE,
        text=True,
    ) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise subprocess.CalledProcessError(status, process.args)
    last = output.splitlines()[-1]
    return Finished(
        json.loads(last) if last[:1] == "{" else None, time.perf_counter() - started, usage.ru_maxrss / 1024
    )


def costate(command: str, model: Path, *options: object, environment: dict[str, str] | None = None) -> Finished:
    return run(HERE.parent / "costate", command, model, "--json", *options, environment=environment)


def our_gradient(
    problem: Problem, setting: str, *options: object, environment: dict[str, str] | None = None
) -> Finished:
    method, rtol = setting.split()
    solver = [f"--set=solve.method={method}", f"--set=solve.rtol={rtol}", f"--set=solve.atol={float(rtol) / 100}"]
    parameters = f"--parameters={problem.reference_file}"
    return costate("gradient", problem.model_file, parameters, *solver, *options, environment=environment)


def peer(name: str, *arguments: object) -> Finished:
    return run(sys.executable, "-m", f"peers.with_{name.lower()}", SHARED, *arguments)


def jvm_flags() -> list[str]:
    """The Vector API, and those of the launcher's flags that are marked for the benchmark."""
    flags = ["--add-modules=jdk.incubator.vector"]
    for line in (HERE.parent / "cli" / "jvm.options").read_text().splitlines():
        flag, _, users = line.partition("# also for:")
        if "benchmarks" in users.split():
            flags.append(flag.strip())
    return flags


def java(*arguments: object) -> Finished:
    harness = HERE / "target" / "harness"
    return run("java", *jvm_flags(), "-cp", f"{harness}/classes{os.pathsep}{harness}/dependency/*", *arguments)


def time_gradient(side: str, model: str, setting: str) -> Timing:
    """A setting is a method and a relative tolerance. A peer that fails has an infinite error."""
    if side == "Costate":
        problem = Problem(SHARED, model)
        result = our_gradient(problem, setting, "--repeat", REPEATS[model]).result
        return Timing(setting, relative_error(flatten(result["gradient"]), problem.gradient), min(result["seconds"]))
    try:
        result = peer(side, model, "gradient", *setting.split(), SECONDS).result
    except subprocess.CalledProcessError:
        return Timing(setting, float("inf"), float("inf"))
    return Timing(setting, result["error"], result["warm"])
