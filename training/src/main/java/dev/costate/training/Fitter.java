package dev.costate.training;

import dev.costate.adjoint.Cost;
import dev.costate.autodiff.Expr;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.ode.internal.model.Definition;
import dev.costate.training.internal.fit.Curves;
import dev.costate.training.internal.fit.DataCost;
import dev.costate.training.internal.fit.Dataset;
import dev.costate.training.internal.fit.LeastSquares;
import dev.costate.training.internal.fit.Observation;
import dev.costate.training.internal.fit.Uncertainty;
import dev.costate.training.internal.fit.Unknowns;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** One fit: checks the data against the model, takes the route that suits it, and words the warnings. */
final class Fitter {
    private final Fit plan;
    private final Definition model;
    private final Parameters guess;
    private final List<Dataset> data = new ArrayList<>();
    private final UnaryOperator<Expr> loss;
    private final List<String> warnings = new ArrayList<>();

    Fitter(Fit plan) {
        this.plan = plan;
        model = Definition.of(plan.template.model());
        model.requireDifferentiable();
        guess = plan.guess == null ? model.parameters(plan.seed) : plan.guess;
        loss = residual -> plan.loss.of(residual, plan.lossScale);
        for (Experiment experiment : plan.experiments) {
            List<Observation> observations = experiment.observations(plan.weights);
            observations.stream()
                    .map(Observation::output)
                    .distinct()
                    .forEach(output -> Fit.requireAmong(output, "state or signal", plan.outputs()));
            experiment
                    .conditions()
                    .keySet()
                    .forEach(name -> Fit.requireAmong(name, "scenario value", model.scenarioNames()));
            if (!experiment.conditions().keySet().containsAll(model.scenarioNames())) {
                throw new ModelException("every experiment needs the scenario values " + model.scenarioNames()
                        + ", but one has " + experiment.conditions().keySet());
            }
            if (!observations.isEmpty() && !(observations.get(0).time() >= plan.start)) {
                throw new ModelException(
                        "the data begin at t = " + observations.get(0).time() + ", before the start at " + plan.start);
            }
            if (observations.isEmpty()) {
                warnings.add("an experiment has no values, and is left out"
                        + (experiment.conditions().isEmpty() ? "" : ": " + experiment.conditions()));
            } else {
                data.add(new Dataset(experiment.conditions(), observations));
            }
        }
        if (data.isEmpty()) {
            throw new ModelException("there is no measured value to fit");
        }
    }

    FitResult run() {
        return model.networks().stream().allMatch(Network::frozen) ? byLeastSquares() : byAdjoint();
    }

    private FitResult byLeastSquares() {
        List<Parameter> free = model.scalarParameters().stream()
                .filter(parameter -> !parameter.frozen() && parameter.lower() < parameter.upper())
                .map(parameter -> Parameter.of(parameter.name(), guess.get(parameter.name()))
                        .within(parameter.lower(), parameter.upper()))
                .toList();
        var unknowns = new Unknowns(model, free, data, plan.start, plan.unknownStates, plan.segments);
        if (unknowns.names.isEmpty()) {
            throw new ModelException(
                    "model '" + model.name() + "' has nothing to fit: it has no parameter that is free to change");
        }
        var problem = new LeastSquares(plan.template, guess, unknowns, data, loss);
        LeastSquares.Solution solution = problem.solve(plan.starts, plan.seed, plan.iterations);
        int observations =
                data.stream().mapToInt(set -> set.observations().size()).sum();
        Uncertainty uncertainty = problem.uncertainty(
                solution.x(), observations, plan.experiments.stream().anyMatch(Experiment::hasDeviations));
        Parameters fitted = guess;
        for (int i = 0; i < free.size(); i++) {
            fitted = fitted.with(free.get(i).name(), solution.x()[i]);
        }
        warn(unknowns.names, free, solution, uncertainty.standardErrors);
        var estimates = new FitResult.Estimates(
                unknowns.names, solution.x(), uncertainty.standardErrors, uncertainty.correlations);
        String failure = solution.converged() ? null : "the fit did not converge in " + plan.iterations + " iterations";
        return new FitResult(
                model.name(),
                fitted,
                estimates,
                data,
                problem.curves(solution.x()),
                solution.iterations(),
                warnings,
                failure);
    }

    private void warn(List<String> names, List<Parameter> free, LeastSquares.Solution solution, double[] errors) {
        double[] x = solution.x();
        warn(
                names,
                i -> Double.isInfinite(errors[i]),
                "the data cannot determine %s: other values fit just as well. Fix some of these parameters, or measure more");
        warn(
                names,
                i -> Double.isFinite(errors[i]) && errors[i] > Math.abs(x[i]),
                "the data determine %s only poorly: the standard error exceeds the value");
        warn(names, i -> Double.isNaN(errors[i]), "there are too few values to give standard errors for %s");
        warn(
                names,
                i -> i < free.size()
                        && (x[i] == free.get(i).lower() || x[i] == free.get(i).upper()),
                "the fit ends on a bound of %s, which the standard errors ignore");
        if (plan.starts > 1 && solution.agreeingStarts() == 1) {
            warnings.add("only one of the " + plan.starts
                    + " starts reached the best fit, so more starts may find a better one");
        }
    }

    private void warn(List<String> names, IntPredicate applies, String pattern) {
        List<String> culprits = IntStream.range(0, names.size())
                .filter(applies)
                .mapToObj(i -> "'" + names.get(i) + "'")
                .toList();
        if (!culprits.isEmpty()) {
            warnings.add(pattern.replace("%s", String.join(", ", culprits)));
        }
    }

    private FitResult byAdjoint() {
        if (plan.starts > 1 || plan.segments > 1 || !plan.unknownStates.isEmpty()) {
            throw new ModelException(
                    "several starts, segments and unknown initial states need a model without free networks; with one, use stages of growing horizon, and parameters for initial values");
        }
        var problem = new DataCost(plan.template, data, plan.start, loss);
        TrainingResult trained = plan.training
                .apply(Training.of(problem.simulation, problem.cost.plus(Cost.l2(plan.l2)))
                        .seed(plan.seed)
                        .from(guess))
                .run();
        Parameters fitted = Parameters.of(model, trained.parameters().toArray());
        warnings.addAll(trained.warnings());
        List<String> names = model.scalarParameters().stream()
                .filter(parameter -> !parameter.frozen())
                .map(Parameter::name)
                .toList();
        double[] unknown = names.stream().mapToDouble(name -> Double.NaN).toArray();
        warn(names, i -> true, "there are no standard errors for %s, because the network can make up for other values");
        var estimates = new FitResult.Estimates(
                names,
                names.stream().mapToDouble(fitted::get).toArray(),
                unknown,
                Collections.nCopies(names.size(), unknown).toArray(double[][]::new));
        String failure = IntStream.range(0, data.size())
                .filter(i -> trained.runs().get(i).endTime() < data.get(i).end())
                .mapToObj(i -> "experiment " + i + " ends before its data do: "
                        + trained.runs().get(i).message())
                .findFirst()
                .or(trained::failure)
                .orElse(null);
        return new FitResult(
                model.name(),
                fitted,
                estimates,
                data,
                Curves.of(plan.template, fitted, data, plan.start),
                trained.iterations(),
                warnings,
                failure);
    }
}
