package dev.costate.adjoint.internal.objective;

import dev.costate.adjoint.internal.ensemble.EnsembleEvaluator;
import dev.costate.adjoint.internal.ensemble.EnsembleResults;
import dev.costate.adjoint.internal.problem.GradientOptions;
import dev.costate.adjoint.internal.problem.MayerProblem;
import dev.costate.adjoint.internal.problem.RootSingularities;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The gradient from forward sensitivities, for a few inputs in each pass. The inputs are numbered with the parameters first
 * and the initial states after them.
 */
final class ForwardModeGradient {
    static final int MOST_INPUTS_IN_A_PASS = 8;

    private final GradientOptions options;
    private final EnsembleEvaluator tangents;
    private final int parameters;
    private final int states;

    /** The inputs that are differentiated, which are all but the frozen parameters. */
    private final int[] freeInputs;

    private final int inputsPerPass;

    ForwardModeGradient(
            MayerProblem.Factory primal, Simulation simulation, GradientOptions options, int mostInputsInAPass) {
        this.options = options;
        Definition model = Definition.of(simulation.model());
        parameters = model.layout().size();
        states = model.states().size();
        freeInputs = freeInputs(model);
        int passes = divideRoundingUp(freeInputs.length, mostInputsInAPass);
        inputsPerPass = divideRoundingUp(freeInputs.length, passes);
        tangents = new EnsembleEvaluator(
                tangentProblem(primal, inputsPerPass),
                simulation,
                options,
                options.backwardSolver().method());
    }

    private static int[] freeInputs(Definition model) {
        IntStream.Builder inputs = IntStream.builder();
        for (ParameterLayout.Slot slot : model.layout().slots()) {
            if (!slot.frozen()) {
                IntStream.range(slot.offset(), slot.offset() + slot.variable().width())
                        .forEach(inputs);
            }
        }
        int firstState = model.layout().size();
        IntStream.range(firstState, firstState + model.states().size()).forEach(inputs);
        return inputs.build().toArray();
    }

    private static int divideRoundingUp(int dividend, int divisor) {
        return (dividend + divisor - 1) / divisor;
    }

    /** This is static so that the factory, which may be sent to a cluster, holds only its arguments. */
    private static MayerProblem.Factory tangentProblem(MayerProblem.Factory primal, int directions) {
        return () -> {
            MayerProblem problem = primal.create();
            return problem.directionalDerivatives(
                    directions, problem.system().model.states());
        };
    }

    boolean isVector() {
        return tangents.compiled.forwardIsVector();
    }

    /** Whether every run that survives has finite sensitivities to a change of all the parameters at once. */
    boolean isFinite(Simulation simulation, double[] values, EnsembleResults primal) {
        loadWithZeroTangents(values);
        var random = new SplittableRandom(1);
        for (int input : freeInputs) {
            if (input < parameters) {
                double size = values[input] == 0 ? 1 : values[input];
                setTangent(0, input, size * random.nextDouble(0.5, 1));
            }
        }
        EnsembleResults slopes = tangents.solve(simulation.solver(options.backwardSolver(simulation)));
        for (int run = 0; run < primal.runs; run++) {
            if (primal.survives(run) && !slopes.survives(run)) {
                return false;
            }
        }
        return true;
    }

    /** Adds the gradients of the runs that survive into {@code gradient}, and completes the results of their plain solve. */
    void differentiate(Simulation simulation, double[] values, EnsembleResults primal, double[] gradient) {
        Simulation withTangentSolver = simulation.solver(options.backwardSolver(simulation));
        // The sensitivity to a state that starts at a root's zero may be infinite, which must not spoil the others.
        // Each state then has a pass to itself, whose failure costs only that derivative.
        boolean statesApart = primal.anyRootContact(RootSingularities.TOUCHING);
        int groupedInputs = statesApart ? freeInputs.length - states : freeInputs.length;

        int first = 0;
        while (first < freeInputs.length) {
            boolean isGrouped = first < groupedInputs;
            int count = isGrouped ? Math.min(inputsPerPass, groupedInputs - first) : 1;
            loadWithZeroTangents(values);
            for (int direction = 0; direction < count; direction++) {
                setTangent(direction, freeInputs[first + direction], 1);
            }
            EnsembleResults slopes = tangents.solve(withTangentSolver);
            int survivorsBefore = primal.survivors();
            if (isGrouped) {
                noteFailures(slopes, primal);
            }
            if (primal.survivors() < survivorsBefore && options.dropsFailedRuns() && first > 0) {
                // The sums so far hold a run that is now dropped.
                Arrays.fill(gradient, 0);
                first = 0;
            } else {
                collect(slopes, first, count, primal, gradient);
                first += count;
            }
        }
    }

    private void loadWithZeroTangents(double[] values) {
        Arrays.fill(tangents.shared, 0);
        System.arraycopy(values, 0, tangents.shared, 0, parameters);
    }

    private void setTangent(int direction, int input, double tangent) {
        tangents.shared[parameters + direction * (parameters + states) + input] = tangent;
    }

    private void collect(EnsembleResults slopes, int first, int count, EnsembleResults primal, double[] gradient) {
        for (int run = 0; run < primal.runs; run++) {
            if (!primal.survives(run)) {
                continue;
            }
            for (int direction = 0; direction < count; direction++) {
                int input = freeInputs[first + direction];
                double slope = slopes.survives(run) ? slopes.value(run, direction) : Double.NaN;
                if (input < parameters) {
                    gradient[input] += slope;
                } else {
                    primal.setInitialCostate(run, input - parameters, slope);
                }
            }
        }
    }

    private void noteFailures(EnsembleResults slopes, EnsembleResults primal) {
        for (int run = 0; run < primal.runs; run++) {
            if (primal.survives(run) && !hasFiniteSlopes(slopes, run)) {
                primal.failInDerivatives(
                        run, slopes.forwardFailures().getOrDefault(run, "the terminal cost has no finite derivative"));
            }
        }
    }

    private boolean hasFiniteSlopes(EnsembleResults slopes, int run) {
        for (int direction = 0; direction < inputsPerPass; direction++) {
            if (!Double.isFinite(slopes.value(run, direction))) {
                return false;
            }
        }
        return slopes.survives(run);
    }
}
