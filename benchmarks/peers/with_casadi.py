"""CasADi at its best: CVODES with the cost as a quadrature under error control, mapped over two threads.

Usage: python -m peers.with_casadi SHARED MODEL gradient SETTING SECONDS

A setting is bdf or adams, a relative tolerance, the steps between checkpoints, and the word "compiled" if the equations
are to go through C. A long interval saves solving forward again, but the backward pass gives up if it is too long.
"""

import json
import sys
from pathlib import Path
from typing import Any

import casadi
import numpy as np

from peers.problem import Problem, relative_error
from peers.timing import fastest

# Beyond this many parameters, matrix operations beat scalar code.
MOST_EXPANDED = 1000
# With these flags GCC calls the vector functions of libmvec.
C_OPTIONS = {"flags": ["-O3", "-march=native", "-ffast-math"], "linker_flags": ["-Wl,--no-as-needed", "-lmvec"]}


def equations(problem: Problem, symbols: Any) -> dict[str, Any]:
    time = symbols.sym("t")
    state = symbols.sym("x", problem.initials.shape[1])
    parameters = symbols.sym("p", len(problem.parameters))
    scenario = symbols.sym("s", len(problem.scenario_names))

    def network(inputs: list[Any]) -> Any:
        values = casadi.vertcat(*inputs)
        for layer, (weights, biases) in enumerate(problem.split(parameters)):
            values = weights @ (casadi.tanh(values) if layer else values) + biases
        return values

    *rates, cost = problem.rates(time, state, scenario, network, casadi)
    return {
        "t": time,
        "x": state,
        "p": casadi.vertcat(parameters, scenario),
        "ode": casadi.vertcat(*rates),
        "quad": cost,
    }


def main(shared: str, model: str, _task: str, setting: str, seconds: str) -> None:
    problem = Problem(Path(shared), model)
    method, rtol, interval, *words = setting.split()
    options: dict[str, Any] = {
        "reltol": float(rtol),
        "abstol": float(rtol) / 100,
        "quad_err_con": True,
        "linear_multistep_method": method,
        "nonlinear_solver_iteration": "newton" if method == "bdf" else "functional",
        "max_num_steps": 100_000,
        "steps_per_checkpoint": int(interval),
    }
    if "compiled" in words:
        options |= {"jit": True, "compiler": "shell", "jit_options": C_OPTIONS}
    dae = equations(problem, casadi.SX if len(problem.parameters) <= MOST_EXPANDED else casadi.MX)
    integrator = casadi.integrator("run", "cvodes", dae, 0, problem.stop, options)
    parameters = casadi.MX.sym("p", len(problem.parameters))
    initial = casadi.MX.sym("x", problem.initials.shape[1])
    scenario = casadi.MX.sym("s", len(problem.scenario_names))
    cost = integrator(x0=initial, p=casadi.vertcat(parameters, scenario))["qf"]
    one = casadi.Function("one", [parameters, initial, scenario], [casadi.gradient(cost, parameters)])
    runs = len(problem.scenarios)
    every = one.map(runs, "thread", 2) if runs > 1 else one
    # CasADi stores a matrix by columns, so in this order the rates need not transpose any.
    layers = problem.split(np.arange(len(problem.parameters)))
    order = np.concatenate([part.T.ravel() for layer in layers for part in layer])
    inputs = [casadi.DM(array) for array in (problem.parameters[order], problem.initials.T, problem.scenarios.T)]
    slopes = every(*inputs).full().mean(axis=1) + 2 * problem.l2 * problem.parameters[order]
    result = {"error": relative_error(slopes, problem.gradient[order])}
    if float(seconds) > 0:
        result["warm"] = fastest(lambda: every(*inputs), float(seconds))
    print(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
