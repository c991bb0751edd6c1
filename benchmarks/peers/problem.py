"""A model file and its reference gradient, in a form that any array library can trace."""

import ast
import itertools
import json
import math
import operator
import tomllib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def evaluate(formula: str | float, lookup: Callable[[str], Any], library: Any) -> Any:
    """The value of a formula of arithmetic, names and the library's functions."""

    def visit(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=value):
                return value
            case ast.Name(id=name):
                return lookup(name)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -visit(operand)
            case ast.BinOp(left=left, op=op, right=right):
                return OPERATORS[type(op)](visit(left), visit(right))
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return getattr(library, "fabs" if name == "abs" else name)(*map(visit, arguments))
        raise ValueError(f"the benchmark cannot translate {formula!r}")

    return visit(ast.parse(str(formula), mode="eval").body)


def relative_error(actual: Any, expected: Any) -> float:
    return float(np.linalg.norm(np.ravel(actual) - np.ravel(expected)) / np.linalg.norm(expected))


def flatten(by_name: Mapping[str, Any]) -> Array:
    """A parameter file's arrays, layer by layer, each layer's weights before its biases."""
    names = sorted(by_name, key=lambda name: (int(name.split(".")[1]), name.endswith("bias")))
    return np.concatenate([np.ravel(by_name[name]) for name in names])


class Problem:
    """A model with one tanh network and a running cost."""

    def __init__(self, shared: Path, name: str, variant: Path | None = None) -> None:
        """A variant is another file to take the model from. The reference does not apply to it."""
        self.model_file = variant or shared / "models" / f"{name}.toml"
        self.reference_file = shared / "reference" / "gradients" / f"{name}.json"
        self.file = tomllib.loads(self.model_file.read_text())
        reference = json.loads(self.reference_file.read_text())
        self.parameters = flatten(reference["parameters"])
        self.gradient = flatten(reference["gradient"])
        (self.network,) = self.file["networks"].values()
        sizes = [len(self.network["inputs"]), *self.network["hidden"], len(self.network["outputs"])]
        self.layers = list(zip(sizes[1:], sizes, strict=False))
        self.stop = float(self.file["solve"]["stop"])
        self.l2 = float(self.file["cost"].get("l2", 0))
        factors = self.file.get("scenarios", {})
        self.scenario_names = list(factors)
        axes = [np.linspace(v["from"], v["to"], v["count"]) if isinstance(v, dict) else v for v in factors.values()]
        self.scenarios = np.array(list(itertools.product(*axes)), dtype=float)
        self.initials = np.array([self._initial(row) for row in self.scenarios], dtype=float)

    def _initial(self, scenario: Array) -> list[float]:
        values = dict(zip(self.scenario_names, scenario, strict=True))
        return [evaluate(state["initial"], values.__getitem__, math) for state in self.file["states"].values()]

    def rates(
        self,
        time: Any,
        state: Any,
        scenario: Any,
        network: Callable[[list[Any]], Any],
        library: Any,
    ) -> list[Any]:
        """The rates and then the running cost. The network gives its last layer's values for its inputs."""
        known: dict[str, Any] = {"t": time, "pi": math.pi, "deg": math.pi / 180, **self.file.get("constants", {})}
        known.update({name: state[i] for i, name in enumerate(self.file["states"])})
        known.update({name: scenario[i] for i, name in enumerate(self.scenario_names)})

        def value(formula: str) -> Any:
            return evaluate(formula, lookup, library)

        def lookup(name: str) -> Any:
            if name not in known and name in self.network["outputs"]:
                last = network([value(formula) for formula in self.network["inputs"]])
                known.update({output: self._bounded(last[i], i, library) for i, output in enumerate(self.outputs)})
            elif name not in known:
                known[name] = value(self.file["signals"][name])
            return known[name]

        return [value(state["rate"]) for state in self.file["states"].values()] + [value(self.file["cost"]["running"])]

    @property
    def outputs(self) -> Sequence[str]:
        return list(self.network["outputs"])

    def _bounded(self, value: Any, index: int, library: Any) -> Any:
        if "lower" not in self.network:
            return value
        lower, upper = self.network["lower"][index], self.network["upper"][index]
        return lower + (upper - lower) / (1 + library.exp(-value))

    def random_parameters(self) -> Array:
        """Glorot's uniform weights and zero biases, the same at every call."""
        random = np.random.default_rng(0)
        layers = [(random.uniform(-1, 1, o * i) * np.sqrt(6 / (o + i)), np.zeros(o)) for o, i in self.layers]
        return np.concatenate([part for layer in layers for part in layer])

    def write_parameters(self, file: Path, parameters: Array) -> None:
        """Writes one of Costate's parameter files."""
        (network,) = self.file["networks"]
        by_name = {}
        for layer, (weights, biases) in enumerate(self.split(parameters)):
            by_name[f"{network}.{layer}.weight"] = weights.tolist()
            by_name[f"{network}.{layer}.bias"] = biases.tolist()
        file.write_text(json.dumps({"format": 1, "parameters": by_name}))

    def split(self, parameters: Any) -> list[tuple[Any, Any]]:
        """Each layer's matrix of weights, in the order in which the array's library reshapes, and its biases."""
        parts = []
        start = 0
        for outputs, inputs in self.layers:
            middle = start + outputs * inputs
            parts.append((parameters[start:middle].reshape((outputs, inputs)), parameters[middle : middle + outputs]))
            start = middle + outputs
        return parts
