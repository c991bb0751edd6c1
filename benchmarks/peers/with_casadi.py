"""CasADi at its best: CVODES with the cost as a quadrature under error control, mapped over two threads.

Usage: python -m peers.with_casadi SHARED MODEL gradient bdf|adams RTOL SECONDS
"""

import json
import sys
from pathlib import Path
from typing import Any

import casadi

from peers.problem import Problem, relative_error
from peers.timing import fastest

# Beyond this many parameters, matrix operations beat compiled scalar code.
MOST_EXPANDED = 1000


def equations(problem: Problem, symbols: Any) -> dict[str, Any]:
    time = symbols.sym("t")
    state = symbols.sym("x", problem.initials.shape[1])
    parameters = symbols.sym("p", len(problem.parameters))
    scenario = symbols.sym("s", len(problem.scenario_names))

    def network(inputs: list[Any]) -> Any:
        values = casadi.vertcat(*inputs)
        for layer, (weights, biases) in enumerate(problem.split(parameters)):
            matrix = casadi.reshape(weights, *reversed(problem.layers[layer])).T
            values = matrix @ (casadi.tanh(values) if layer else values) + biases
        return values

    *rates, cost = problem.rates(time, state, scenario, network, casadi)
    return {
        "t": time,
        "x": state,
        "p": casadi.vertcat(parameters, scenario),
        "ode": casadi.vertcat(*rates),
        "quad": cost,
    }


def main(shared: str, model: str, _task: str, method: str, rtol: str, seconds: str) -> None:
    problem = Problem(Path(shared), model)
    compiled = len(problem.parameters) <= MOST_EXPANDED
    options: dict[str, Any] = {
        "reltol": float(rtol),
        "abstol": float(rtol) / 100,
        "quad_err_con": True,
        "linear_multistep_method": method,
        "nonlinear_solver_iteration": "newton" if method == "bdf" else "functional",
        "max_num_steps": 100_000,
    }
    if compiled:
        options |= {"jit": True, "compiler": "shell", "jit_options": {"flags": ["-O2", "-march=native"]}}
    dae = equations(problem, casadi.SX if compiled else casadi.MX)
    integrator = casadi.integrator("run", "cvodes", dae, 0, problem.stop, options)
    parameters = casadi.MX.sym("p", len(problem.parameters))
    initial = casadi.MX.sym("x", problem.initials.shape[1])
    scenario = casadi.MX.sym("s", len(problem.scenario_names))
    cost = integrator(x0=initial, p=casadi.vertcat(parameters, scenario))["qf"]
    one = casadi.Function("one", [parameters, initial, scenario], [casadi.gradient(cost, parameters)])
    runs = len(problem.scenarios)
    every = one.map(runs, "thread", 2) if runs > 1 else one
    inputs = [casadi.DM(array) for array in (problem.parameters, problem.initials.T, problem.scenarios.T)]
    slopes = every(*inputs).full().mean(axis=1) + 2 * problem.l2 * problem.parameters
    result = {"error": relative_error(slopes, problem.gradient)}
    if float(seconds) > 0:
        result["warm"] = fastest(lambda: every(*inputs), float(seconds))
    print(json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
