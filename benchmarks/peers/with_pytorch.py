"""PyTorch at its best: torchdiffeq in float64 on both cores, with all the scenarios in one batch.

It draws the weights, and writes them and the gradient of a tight solve as raw doubles for the other side. Then it times
the fastest setting that meets the error, or else the most accurate. A setting is a method and a relative tolerance,
or rk4 and a number of steps.

Usage: python -m peers.with_pytorch SHARED CARTPOLE_FILE WEIGHTS_FILE GRADIENT_FILE ERROR SECONDS SETTING...
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import torch
import torchdiffeq

from peers.problem import Array, Problem, relative_error
from peers.timing import fastest

# Its gradient is good to a few parts in ten million.
TIGHT = "dopri8 1e-6"


def gradient(problem: Problem, layers: list[tuple[Any, Any]], setting: str) -> Any:
    """Backpropagation through the steps, which is faster here than torchdiffeq's adjoint."""

    def network(inputs: list[Any]) -> Any:
        values = torch.stack(inputs, dim=1)
        for layer, (weights, biases) in enumerate(layers):
            values = torch.nn.functional.linear(torch.tanh(values) if layer else values, weights, biases)
        return values.unbind(dim=1)

    def rates(t: Any, state: Any) -> Any:
        return torch.stack(problem.rates(t, state.unbind(), scenarios, network, torch))

    scenarios = torch.from_numpy(problem.scenarios.T)
    start = torch.from_numpy(np.vstack([problem.initials.T, np.zeros(len(problem.initials))]))
    span = torch.tensor([0, problem.stop], dtype=torch.float64)
    method, number = setting.split()
    if method == "rk4":
        control: dict[str, Any] = {"options": {"step_size": problem.stop / int(number)}}
    else:
        # The last step ends at the stop, so that the cost is not interpolated.
        control = {"rtol": float(number), "atol": float(number) / 100, "options": {"step_t": span[1:]}}
    cost = torchdiffeq.odeint(rates, start, span, method=method, **control)[-1, -1].mean()
    return torch.autograd.grad(cost, [array for layer in layers for array in layer])


def flat(arrays: Any) -> Array:
    return np.concatenate([array.numpy().ravel() for array in arrays])


def main(shared: str, model: str, weights: str, reference: str, limit: str, seconds: str, *settings: str) -> None:
    torch.set_num_threads(2)
    problem = Problem(Path(shared), "cartpole", Path(model))
    parameters = problem.random_parameters()
    parameters.tofile(weights)
    layers = [
        (torch.tensor(matrix, requires_grad=True), torch.tensor(biases, requires_grad=True))
        for matrix, biases in problem.split(parameters)
    ]
    exact = flat(gradient(problem, layers, TIGHT))
    exact.tofile(reference)
    trials = []
    for candidate in settings:
        start = time.perf_counter()
        slopes = gradient(problem, layers, candidate)
        trials.append((time.perf_counter() - start, relative_error(flat(slopes), exact), candidate))
    once, error, setting = min(trials, key=lambda trial: (max(trial[1], float(limit)), trial[0]))
    warm = min(once, fastest(lambda: gradient(problem, layers, setting), float(seconds), least=1))
    print(json.dumps({"setting": setting, "error": error, "warm": warm}))


if __name__ == "__main__":
    main(*sys.argv[1:])
