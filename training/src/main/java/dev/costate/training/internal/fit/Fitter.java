package dev.costate.training.internal.fit;

import dev.costate.adjoint.Cost;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.training.Ending;
import dev.costate.training.FitResult;
import dev.costate.training.internal.data.Dataset;
import dev.costate.training.internal.data.Measurements;
import dev.costate.training.internal.data.Observation;
import dev.costate.training.internal.leastsquares.Uncertainty;
import dev.costate.training.internal.optimise.Iterate;
import dev.costate.training.internal.optimise.Termination;
import dev.costate.training.internal.residual.FittedCurves;
import dev.costate.training.internal.residual.Unknowns;
import dev.costate.training.internal.run.TrainingOutcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;
import org.jspecify.annotations.Nullable;

/** One fit: checks the data against the model, and takes the route that suits it. */
public final class Fitter {
    /** Trains a model that has a network, with the user's settings. */
    public interface NetworkTrainer {
        /** Minimises the misfit. After each iteration, the consumer is told of the best point of the stage so far. */
        TrainingOutcome train(Simulation simulation, Cost misfit, Parameters guess, Consumer<Iterate> onBest);
    }

    private final FitSettings settings;
    private final NetworkTrainer trainer;
    private final Model model;
    private final Parameters guess;
    private final List<Dataset> data = new ArrayList<>();
    private final FitWarnings warnings;
    private double reportedCost = Double.NaN;

    public Fitter(FitSettings settings, NetworkTrainer trainer) {
        this.settings = settings;
        this.trainer = trainer;
        model = settings.template().model();
        model.requireDifferentiable();
        Parameters given = settings.guess();
        guess = given == null ? model.parameters(settings.seed()) : given;
        List<String> leftOut = new ArrayList<>();
        for (Measurements experiment : settings.experiments()) {
            List<Observation> observations = experiment.observations(settings.weights());
            requireSuitsModel(observations, experiment.conditions());
            if (observations.isEmpty()) {
                leftOut.add("an experiment has no values, and is left out"
                        + (experiment.conditions().isEmpty() ? "" : ": " + experiment.conditions()));
            } else {
                data.add(new Dataset(experiment.conditions(), observations));
            }
        }
        if (data.isEmpty()) {
            throw new ModelException("there is no measured value to fit");
        }
        warnings = new FitWarnings(settings, data);
        warnings.addAll(leftOut);
    }

    private void requireSuitsModel(List<Observation> observations, Map<String, Double> conditions) {
        for (String output : Observation.outputsOf(observations)) {
            ModelNames.requireOutput(model, output);
        }
        for (String name : conditions.keySet()) {
            ModelNames.requireScenarioValue(model, name);
        }
        if (!conditions.keySet().containsAll(model.scenarioNames())) {
            throw new ModelException("every experiment needs the scenario values " + model.scenarioNames()
                    + ", but one has " + conditions.keySet());
        }
        if (!observations.isEmpty() && !(observations.get(0).time() >= settings.start())) {
            throw new ModelException("the data begin at t = "
                    + observations.get(0).time() + ", before the start at " + settings.start());
        }
    }

    public FitOutcome run() {
        try {
            return model.networks().stream().allMatch(Network::frozen) ? byLeastSquares() : byAdjoint();
        } catch (SolveException failure) {
            throw warnings.lateStart(true)
                    .map(hint -> new SolveException(failure.getMessage() + "; " + hint))
                    .orElse(failure);
        }
    }

    private FitOutcome byLeastSquares() {
        List<Parameter> free = model.scalarParameters().stream()
                .filter(parameter -> !parameter.frozen() && parameter.lower() < parameter.upper())
                .map(parameter -> Parameter.of(parameter.name(), guess.get(parameter.name()))
                        .within(parameter.lower(), parameter.upper()))
                .toList();
        var unknowns = new Unknowns(model, free, data, settings.start(), settings.unknownStates(), settings.segments());
        if (unknowns.names.isEmpty()) {
            throw new ModelException(
                    "model '" + model.name() + "' has nothing to fit: it has no parameter that is free to change");
        }
        ObjDoubleConsumer<double[]> progress = (x, rss) -> settings.progress().accept(parametersAt(free, x), rss);
        var problem = new LeastSquaresFit(settings.template(), guess, unknowns, data, settings.loss(), progress);
        LeastSquaresFit.Solution solution = problem.solve(settings.starts(), settings.seed(), settings.iterations());
        Termination termination = solution.termination();
        FittedCurves curves = problem.curves(solution.x());
        List<FitResult.Residual> residuals = residuals(curves);
        Uncertainty uncertainty = problem.uncertainty(solution.x(), residuals.size(), settings.hasDeviations());
        // Standard errors describe a minimum, so a fit that is stuck elsewhere has none.
        boolean stalled = termination.kind() == Termination.Kind.STALLED;
        Estimates estimates = stalled
                ? Estimates.withoutErrors(unknowns.names, solution.x())
                : new Estimates(unknowns.names, solution.x(), uncertainty.standardErrors, uncertainty.correlations);

        boolean vague = estimates.isAnyVague();
        warnings.lateStart(vague || !termination.isConverged()).ifPresent(warnings::add);
        warnings.addAll(solution.warnings());
        warnings.checkRuns(curves.lastRuns(), residuals);
        warnings.checkDeviations(residuals);
        if (vague && FitWarnings.missesData(residuals)) {
            warnings.add(
                    "the fitted model is further from the data than their mean is; check the model, start from other"
                            + " values, or set fit.starts");
        } else if (!stalled) {
            warnings.checkEstimates(estimates, free);
        }
        if (termination.isConverged() && settings.hasDeviations()) {
            warnings.checkChiSquare(uncertainty.chiSquare, residuals.size() - unknowns.names.size());
        }
        if (settings.starts() > 1 && solution.agreeingStarts() == 1) {
            warnings.add("only one of the " + settings.starts()
                    + " starts reached the best fit, so more starts may find a better one");
        }
        var ending = new Ending(
                "levenberg-marquardt", solution.iterations(), termination.isConverged(), termination.reason());
        return new FitOutcome(
                model.name(),
                parametersAt(free, solution.x()),
                estimates,
                data,
                curves,
                residuals,
                List.of(ending),
                warnings.toList(),
                termination.isConverged() ? null : termination.reason());
    }

    /** The guess, with the free parameters taken from the leading unknowns. */
    private Parameters parametersAt(List<Parameter> free, double[] x) {
        Parameters placed = guess;
        for (int i = 0; i < free.size(); i++) {
            placed = placed.with(free.get(i).name(), x[i]);
        }
        return placed;
    }

    private FitOutcome byAdjoint() {
        if (settings.starts() > 1
                || settings.segments() > 1
                || !settings.unknownStates().isEmpty()) {
            throw new ModelException(
                    "several starts, segments and unknown initial states need a model without free networks; with one, use stages of growing horizon, and parameters for initial values");
        }
        var problem = new DataCost(settings.template(), data, settings.start(), settings.loss());
        TrainingOutcome trained = trainer.train(problem.simulation, problem.cost, guess, this::reportProgress);
        Parameters fitted = Parameters.of(model, trained.parameters());
        FittedCurves curves = FittedCurves.of(settings.template(), fitted, data, settings.start());
        List<FitResult.Residual> residuals = residuals(curves);
        warnings.lateStart(trained.stalled()).ifPresent(warnings::add);
        warnings.addAll(trained.warnings());
        warnings.checkDeviations(residuals);
        List<String> names = model.scalarParameters().stream()
                .filter(parameter -> !parameter.frozen())
                .map(Parameter::name)
                .toList();
        warnings.addNaming(
                names,
                i -> true,
                "there are no standard errors for %s, because the network can make up for other values");
        double[] values = names.stream().mapToDouble(fitted::get).toArray();
        return new FitOutcome(
                model.name(),
                fitted,
                Estimates.withoutErrors(names, values),
                data,
                curves,
                residuals,
                trained.endings(),
                warnings.toList(),
                failureOf(trained));
    }

    private @Nullable String failureOf(TrainingOutcome trained) {
        for (int experiment = 0; experiment < data.size(); experiment++) {
            Run run = trained.runs().get(experiment);
            if (run.endTime() < data.get(experiment).end()) {
                return "experiment " + experiment + " ends before its data do: " + run.message();
            }
        }
        if (trained.failure() == null && trained.stalled()) {
            Ending last = trained.endings().get(trained.endings().size() - 1);
            return "the fit ends where the slope is not zero: " + last.reason();
        }
        return trained.failure();
    }

    private void reportProgress(Iterate best) {
        if (best.cost() != reportedCost) {
            reportedCost = best.cost();
            settings.progress().accept(Parameters.of(model, best.x()), reportedCost);
        }
    }

    private List<FitResult.Residual> residuals(FittedCurves curves) {
        List<FitResult.Residual> residuals = new ArrayList<>();
        double[] fitted = curves.atObservations();
        for (int experiment = 0; experiment < data.size(); experiment++) {
            for (Observation seen : data.get(experiment).observations()) {
                double value = fitted[residuals.size()];
                residuals.add(new FitResult.Residual(
                        experiment,
                        seen.time(),
                        seen.output(),
                        seen.value(),
                        value,
                        (seen.value() - value) * seen.weight()));
            }
        }
        return List.copyOf(residuals);
    }
}
