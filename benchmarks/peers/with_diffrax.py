"""Diffrax at its best: all under jit, every step checkpointed, and a device with a thread for each core.

Usage: python -m peers.with_diffrax SHARED MODEL TASK ARGUMENT..., with a task and its arguments as in TASKS.

A setting is a method and a relative tolerance, and then any of these words:
  joint  solves a device's scenarios as one system with common steps, in place of vmap
  pi     sizes the steps by a PI controller, which has fewer rejected where stability bounds them
  fixed  takes equal steps, whose number stands in place of the tolerance
"""

import json
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

os.environ["XLA_FLAGS"] = " ".join(
    [
        "--xla_force_host_platform_device_count=2",
        # Compiles a loop as one function, where XLA's runtime would dispatch each operation in it.
        "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=1000000000",
    ]
)
os.environ["JAX_ENABLE_X64"] = "1"

import diffrax
import jax
import jax.numpy as jnp
import numpy as np

from peers.problem import Array, Problem, relative_error
from peers.timing import fastest

METHODS = {"bosh3": diffrax.Bosh3, "tsit5": diffrax.Tsit5, "dopri5": diffrax.Dopri5, "dopri8": diffrax.Dopri8}
PI_CONTROL = {"pcoeff": 0.4, "icoeff": 0.3}
SCOUTING_STEPS = 100_000
# Enough for the untrained loop, which oscillates.
TRAINING_STEPS = 2048
# That of our own L-BFGS. SciPy's default is 10.
LBFGS_MEMORY = 50


@dataclass(frozen=True)
class Scheme:
    """What is compiled in. The tolerance is not, so a change of it costs no compilation."""

    method: str
    joint: bool
    pi: bool
    fixed_steps: int | None
    max_steps: int

    @classmethod
    def parse(cls, setting: str, max_steps: int) -> tuple[Self, float]:
        """The scheme and the tolerance."""
        method, number, *words = setting.split()
        fixed_steps = int(number) if "fixed" in words else None
        return cls(method, "joint" in words, "pi" in words, fixed_steps, max_steps), float(number)

    def controller(self, rtol: Any) -> Any:
        if self.fixed_steps:
            return diffrax.ConstantStepSize()
        return diffrax.PIDController(rtol=rtol, atol=rtol / 100, **(PI_CONTROL if self.pi else {}))


def solver(problem: Problem, scheme: Scheme) -> Callable[..., tuple[Any, Any]]:
    """From the parameters, the tolerance, the initial states and the scenarios to the final states and the steps.

    Each scenario has a row of states, whose last is its cost. A solve that runs out of steps costs infinity.
    """

    def rates(time: Any, state: Any, args: Any) -> Any:
        layers, scenario = args

        def network(inputs: list[Any]) -> Any:
            values = jnp.stack(inputs)
            for layer, (weights, biases) in enumerate(layers):
                values = weights @ (jnp.tanh(values) if layer else values)
                values += biases[:, None] if scheme.joint else biases
            return values

        return jnp.stack(problem.rates(time, state, scenario, network, jnp))

    def solve(layers: Any, rtol: Any, initial: Any, scenario: Any) -> tuple[Any, Any]:
        solution = diffrax.diffeqsolve(
            diffrax.ODETerm(rates),
            METHODS[scheme.method](),
            0.0,
            problem.stop,
            problem.stop / scheme.fixed_steps if scheme.fixed_steps else None,
            initial,
            args=(layers, scenario),
            stepsize_controller=scheme.controller(rtol),
            adjoint=diffrax.RecursiveCheckpointAdjoint(checkpoints=scheme.max_steps),
            max_steps=scheme.max_steps,
            # Throwing needs a callback into Python, which slows every call.
            throw=False,
        )
        final = jnp.where(solution.result == diffrax.RESULTS.successful, solution.ys[0], jnp.inf)
        return final, solution.stats["num_steps"]

    def every(parameters: Any, rtol: Any, initials: Any, scenarios: Any) -> tuple[Any, Any]:
        # Split once, out here. Slicing inside the rates would build a whole flat gradient at every stage.
        layers = problem.split(parameters)
        states = jnp.pad(initials, ((0, 0), (0, 1)))
        if scheme.joint:
            finals, steps = solve(layers, rtol, states.T, scenarios.T)
            return finals.T, steps
        if len(states) == 1:
            final, steps = solve(layers, rtol, states[0], scenarios[0])
            return final[None], steps
        finals, steps = jax.vmap(solve, in_axes=(None, None, 0, 0))(layers, rtol, states, scenarios)
        return finals, steps.max()

    return every


class Objective:
    """The cost and its gradient, with the scenarios shared between the devices."""

    def __init__(self, problem: Problem, scheme: Scheme) -> None:
        self.problem = problem
        solve = solver(problem, scheme)
        self.total = jax.jit(jax.value_and_grad(lambda *inputs: solve(*inputs)[0][:, -1].sum()))
        self.shares = [
            jax.device_put(share, device) for share, device in zip(shares(problem), jax.devices(), strict=False)
        ]
        self.threads = ThreadPoolExecutor(len(self.shares))

    def place(self, parameters: Array, rtol: float) -> list[tuple[Any, ...]]:
        """Each device's arguments, on that device."""
        return [(*jax.device_put((parameters, np.float64(rtol)), share[0].device), *share) for share in self.shares]

    def run(self, placed: list[tuple[Any, ...]]) -> list[Any]:
        """Each device's sums of the costs and of their gradients, left on that device."""
        if len(placed) == 1:
            return [self._finish(placed[0])]
        return list(self.threads.map(self._finish, placed))

    def _finish(self, inputs: tuple[Any, ...]) -> Any:
        sums = self.total(*inputs)
        sums[1].block_until_ready()
        return sums

    def __call__(self, parameters: Array, rtol: float) -> tuple[float, Array]:
        parts = self.run(self.place(parameters, rtol))
        runs, l2 = len(self.problem.scenarios), self.problem.l2
        cost = sum(float(part[0]) for part in parts) / runs + l2 * float(parameters @ parameters)
        return cost, sum(np.asarray(part[1]) for part in parts) / runs + 2 * l2 * parameters


def shares(problem: Problem) -> list[tuple[Array, Array]]:
    """For each device that has any, its initial states and its scenarios."""
    runs = len(problem.scenarios)
    return [(problem.initials[rows], problem.scenarios[rows]) for rows in np.array_split(np.arange(runs), min(2, runs))]


def steps(problem: Problem, setting: str) -> int:
    """The smallest max_steps that works, with one to spare. A larger one has checkpoints to clear."""
    scheme, rtol = Scheme.parse(setting, SCOUTING_STEPS)
    if scheme.fixed_steps:
        return scheme.fixed_steps + 1
    solve = jax.jit(solver(problem, scheme))
    return 1 + max(int(solve(problem.parameters, rtol, *share)[1]) for share in shares(problem))


def first_gradient(problem: Problem, setting: str, max_steps: str) -> dict[str, Any]:
    scheme, rtol = Scheme.parse(setting, int(max_steps))
    return {"error": relative_error(Objective(problem, scheme)(problem.parameters, rtol)[1], problem.gradient)}


def gradient(problem: Problem, setting: str, seconds: str) -> dict[str, Any]:
    """The warm time leaves out all copies to and from the host."""
    scheme, rtol = Scheme.parse(setting, steps(problem, setting))
    objective = Objective(problem, scheme)
    error = relative_error(objective(problem.parameters, rtol)[1], problem.gradient)
    placed = objective.place(problem.parameters, rtol)
    return {"error": error, "warm": fastest(lambda: objective.run(placed), float(seconds))}


def forward(problem: Problem, setting: str, seconds: str) -> dict[str, Any]:
    """The first scenario's final states."""
    scheme, rtol = Scheme.parse(setting, steps(problem, setting))
    solve = solver(problem, scheme)
    final = jax.jit(lambda *inputs: solve(*inputs)[0][0, :-1])
    inputs = jax.device_put((problem.parameters, rtol, problem.initials[:1], problem.scenarios[:1]))
    result = np.asarray(final(*inputs)).tolist()
    return {"result": result, "warm": fastest(lambda: final(*inputs).block_until_ready(), float(seconds))}


def adam(objective: Objective, rtol: float, stage: dict[str, Any]) -> Array:
    import optax

    parameters = objective.problem.random_parameters()
    optimizer = optax.adam(stage["rate"])
    memory = optimizer.init(parameters)
    update = jax.jit(optimizer.update)
    for _ in range(stage["iterations"]):
        change, memory = update(objective(parameters, rtol)[1], memory)
        parameters = parameters + np.asarray(change)
    return parameters


def lbfgs(objective: Objective, rtol: float, stage: dict[str, Any], start: Array, goal: float) -> Any:
    from scipy.optimize import minimize
    from threadpoolctl import threadpool_limits

    def trial(point: Array) -> tuple[float, Array]:
        cost, slopes = objective(point, rtol)
        if np.isfinite(cost):
            return cost, slopes
        # An unstable trial runs out of steps. A high, finite cost makes the line search step back.
        return 10 * goal, np.zeros_like(point)

    def stop_at_goal(intermediate_result: Any) -> None:
        if intermediate_result.fun <= goal:
            raise StopIteration

    options = {"maxiter": stage["iterations"], "maxcor": LBFGS_MEMORY, "ftol": 0}
    # OpenBLAS's idle threads would spin on the cores that the gradient needs.
    with threadpool_limits(1):
        return minimize(trial, start, jac=True, method="L-BFGS-B", callback=stop_at_goal, options=options)


def train(problem: Problem, adam_setting: str, lbfgs_setting: str, goal: str, out: str) -> dict[str, Any]:
    """The model file's stages, Optax's Adam and SciPy's L-BFGS, until the goal. It writes a parameter file."""
    first, second = problem.file["train"]["stages"]
    scheme, rtol = Scheme.parse(adam_setting, TRAINING_STEPS)
    objective = Objective(problem, scheme)
    parameters = adam(objective, rtol, first)
    later_scheme, rtol = Scheme.parse(lbfgs_setting, TRAINING_STEPS)
    if later_scheme != scheme:
        objective = Objective(problem, later_scheme)
    found = lbfgs(objective, rtol, second, parameters, float(goal))
    problem.write_parameters(Path(out), found.x)
    return {"cost": found.fun, "evaluations": first["iterations"] + found.nfev}


TASKS: dict[str, Callable[..., dict[str, Any]]] = {
    "steps": lambda problem, setting: {"max_steps": steps(problem, setting)},
    "first_gradient": first_gradient,
    "gradient": gradient,
    "forward": forward,
    "train": train,
}


def main(shared: str, model: str, task: str, *arguments: str) -> None:
    print(json.dumps(TASKS[task](Problem(Path(shared), model), *arguments)))


if __name__ == "__main__":
    main(*sys.argv[1:])
