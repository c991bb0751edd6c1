"""Runs each side of the benchmark in a process of its own."""

import json
import math
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from peers.problem import Problem

HERE = Path(__file__).resolve().parent
SHARED = HERE.parents[1] / "shared"
SCRATCH = HERE / "target" / "scratch"
# How long each side repeats a job to find its warm time.
SECONDS = 3
VECTOR_API = "--add-modules=jdk.incubator.vector"
# LALSuite needs an older NumPy than JAX does, and PyTorch comes from conda-forge.
OWN_VENVS = {"LAL": "venv-lal", "PyTorch": "venv-torch"}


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


def overrides(setting: str) -> list[str]:
    """One of our settings as keys of a model file.

    A setting is a method and a relative tolerance, and then any other keys of [solve]: "tsit5 1e-3 adjoint=discrete".
    """
    method, rtol, *others = setting.split()
    return [f"solve.{key}" for key in (f"method={method}", f"rtol={rtol}", f"atol={float(rtol) / 100}", *others)]


def our_gradient(
    problem: Problem, setting: str, *options: object, environment: dict[str, str] | None = None
) -> Finished:
    solver = [f"--set={key}" for key in overrides(setting)]
    parameters = f"--parameters={problem.reference_file}"
    return costate("gradient", problem.model_file, parameters, *solver, *options, environment=environment)


def our_gradients(
    problem: Problem, setting: str, *options: object, environment: dict[str, str] | None = None
) -> Finished:
    """A process that repeats the gradient for about SECONDS. Shorter ones before it find out how many repeats fit."""
    repeats = 3
    while True:
        done = our_gradient(problem, setting, *options, "--repeat", repeats, environment=environment)
        seconds = done.result["seconds"]
        if sum(seconds) >= 0.8 * SECONDS:
            return done
        repeats = math.ceil(SECONDS / min(seconds))


def peer(name: str, *arguments: object, environment: dict[str, str] | None = None) -> Finished:
    venv = OWN_VENVS.get(name)
    python = HERE / "target" / venv / "bin" / "python" if venv else sys.executable
    return run(python, "-m", f"peers.with_{name.lower()}", SHARED, *arguments, environment=environment)


def jvm_flags() -> list[str]:
    """The Vector API, and those of the launcher's flags that are marked for the benchmark."""
    flags = [VECTOR_API]
    for line in (HERE.parent / "cli" / "jvm.options").read_text().splitlines():
        flag, _, users = line.partition("# also for:")
        if "benchmarks" in users.split():
            flags.append(flag.strip())
    return flags


def launcher_flags() -> list[str]:
    """All that the launcher passes on this machine."""
    folder = HERE.parent / "cli"
    script = '. ./platform.sh && echo "$platform_flags"'
    printed = subprocess.run(["sh", "-c", script], cwd=folder, capture_output=True, text=True, check=True).stdout
    return [f"@{folder / 'jvm.options'}", *printed.split()]


def java(*arguments: object, flags: list[str] | None = None) -> Finished:
    harness = HERE / "target" / "harness"
    class_path = f"{harness}/classes{os.pathsep}{harness}/dependency/*"
    return run("java", *(jvm_flags() if flags is None else flags), "-cp", class_path, *arguments)
