"""Diffrax at its best: jit over vmap, every step checkpointed, and a device with a thread for each core.

Usage: python -m peers.with_diffrax SHARED MODEL gradient|forward|train METHOD RTOL SECONDS [MAX_STEPS [GOAL]]
"""

import json
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

os.environ["XLA_FLAGS"] = "--xla_force_host_platform_device_count=2"
os.environ["JAX_ENABLE_X64"] = "1"

import diffrax
import jax
import jax.numpy as jnp
import numpy as np

from peers.problem import Array, Problem, relative_error
from peers.timing import fastest

METHODS = {"bosh3": diffrax.Bosh3, "tsit5": diffrax.Tsit5, "dopri5": diffrax.Dopri5, "dopri8": diffrax.Dopri8}


def solver(problem: Problem, method: str, rtol: float, max_steps: int) -> Callable[[Any, Any, Any], Any]:
    """From the parameters, the initial states and the scenarios to the solutions, with the cost as the last state."""

    def solve(parameters: Any, initial: Any, scenario: Any) -> Any:
        def network(inputs: list[Any]) -> Any:
            values = jnp.stack(inputs)
            for layer, (weights, biases) in enumerate(problem.split(parameters)):
                values = weights.reshape(problem.layers[layer]) @ (jnp.tanh(values) if layer else values) + biases
            return values

        return diffrax.diffeqsolve(
            diffrax.ODETerm(lambda t, y, _: jnp.stack(problem.rates(t, y, scenario, network, jnp))),
            METHODS[method](),
            0.0,
            problem.stop,
            None,
            jnp.append(initial, 0.0),
            stepsize_controller=diffrax.PIDController(rtol=rtol, atol=rtol / 100),
            adjoint=diffrax.RecursiveCheckpointAdjoint(checkpoints=max_steps),
            max_steps=max_steps,
        )

    every: Callable[[Any, Any, Any], Any] = jax.vmap(solve, in_axes=(None, 0, 0))
    return every


def gradient(problem: Problem, method: str, rtol: float, max_steps: int) -> Callable[[Array], tuple[float, Array]]:
    solve = solver(problem, method, rtol, max_steps)
    total = jax.jit(jax.value_and_grad(lambda p, x, s: solve(p, x, s).ys[:, -1, -1].sum()))
    runs = len(problem.scenarios)
    shares = [
        jax.device_put((problem.initials[rows], problem.scenarios[rows]), device)
        for rows, device in zip(np.array_split(np.arange(runs), min(2, runs)), jax.devices(), strict=False)
    ]
    threads = ThreadPoolExecutor(len(shares))

    def evaluate(parameters: Array) -> tuple[float, Array]:
        def share(inputs: Any) -> tuple[float, Array]:
            cost, slopes = total(parameters, *inputs)
            return float(cost), np.asarray(slopes)

        parts = list(threads.map(share, shares)) if len(shares) > 1 else [share(shares[0])]
        cost = sum(part[0] for part in parts) / runs + problem.l2 * float(parameters @ parameters)
        return cost, sum(part[1] for part in parts) / runs + 2 * problem.l2 * parameters

    return evaluate


def train(problem: Problem, evaluate: Callable[[Array], tuple[float, Array]], goal: float) -> dict[str, float]:
    """The model file's stages: Optax's Adam, and then SciPy's L-BFGS until the cost is down to the goal."""
    import optax
    from scipy.optimize import minimize

    random = np.random.default_rng(0)
    layers = [(random.uniform(-1, 1, o * i) * np.sqrt(6 / (o + i)), np.zeros(o)) for o, i in problem.layers]
    parameters = np.concatenate([part for layer in layers for part in layer])
    first, second = problem.file["train"]["stages"]
    adam = optax.adam(first["rate"])
    memory = adam.init(parameters)
    update = jax.jit(adam.update)
    for _ in range(first["iterations"]):
        change, memory = update(evaluate(parameters)[1], memory)
        parameters = parameters + np.asarray(change)

    def trial(point: Array) -> tuple[float, Array]:
        try:
            return evaluate(point)
        except (RuntimeError, ValueError):
            # An unstable trial runs out of steps. A high, finite cost makes the line search step back.
            return 10 * goal, np.zeros_like(point)

    def stop_at_goal(intermediate_result: Any) -> None:
        if intermediate_result.fun <= goal:
            raise StopIteration

    options = {"maxiter": second["iterations"]}
    found = minimize(trial, parameters, jac=True, method="L-BFGS-B", callback=stop_at_goal, options=options)
    return {"cost": found.fun, "evaluations": first["iterations"] + found.nfev}


def main(
    shared: str, model: str, task: str, method: str, rtol: str, seconds: str, max_steps: str = "0", goal: str = "0"
) -> None:
    problem = Problem(Path(shared), model)
    steps = int(max_steps)
    if not steps:
        scout = solver(problem, method, float(rtol), 100_000)(problem.parameters, problem.initials, problem.scenarios)
        steps = int(scout.stats["num_steps"].max()) + 1
    result: dict[str, Any] = {"max_steps": steps}
    if task == "forward":
        solve = solver(problem, method, float(rtol), steps)
        final = jax.jit(lambda *inputs: solve(*inputs).ys[0, -1, :-1])
        inputs = jax.device_put((problem.parameters, problem.initials[:1], problem.scenarios[:1]))
        result["result"] = np.asarray(final(*inputs)).tolist()
        result["warm"] = fastest(lambda: final(*inputs).block_until_ready(), float(seconds))
    elif task == "train":
        result.update(train(problem, gradient(problem, method, float(rtol), steps), float(goal)))
    else:
        evaluate = gradient(problem, method, float(rtol), steps)
        result["error"] = relative_error(evaluate(problem.parameters)[1], problem.gradient)
        if float(seconds) > 0:
            result["warm"] = fastest(lambda: evaluate(problem.parameters), float(seconds))
    print(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
