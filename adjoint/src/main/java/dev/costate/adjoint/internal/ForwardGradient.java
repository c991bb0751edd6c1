package dev.costate.adjoint.internal;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.hybrid.Tangents;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The gradient from forward sensitivities, a few parameters or initial states in each pass. */
final class ForwardGradient {
    private static final int MOST_IN_A_PASS = 8;

    private final Passes passes;
    private final int parameters;
    /** The numbers of one perturbation: a tangent for each parameter, and then for each initial state. */
    private final int width;
    /** Which of those are differentiated. */
    private final int[] wanted;

    private final int perPass;

    ForwardGradient(Problem.Recipe plain, Definition model, Simulation simulation, Settings settings) {
        parameters = model.layout().size();
        width = parameters + model.states().size();
        wanted = IntStream.concat(
                        model.layout().slots().stream()
                                .filter(slot -> !slot.frozen())
                                .flatMapToInt(slot -> IntStream.range(
                                        slot.offset(),
                                        slot.offset() + slot.variable().width())),
                        IntStream.range(parameters, width))
                .toArray();
        int count = (wanted.length + MOST_IN_A_PASS - 1) / MOST_IN_A_PASS;
        perPass = (wanted.length + count - 1) / count;
        passes = new Passes(
                perturbed(plain, perPass),
                simulation,
                settings,
                settings.backwardSolver().method());
    }

    private static Problem.Recipe perturbed(Problem.Recipe plain, int count) {
        return () -> {
            Problem problem = plain.make();
            Definition model = problem.system().model;
            List<Expr> seeds = new ArrayList<>();
            List<Tangents.Perturbation> perturbations = new ArrayList<>();
            for (int p = 0; p < count; p++) {
                perturbations.add(perturbation(model, model.states(), seeds));
            }
            return problem.along(perturbations, seeds);
        };
    }

    /** A perturbation that is given at run time, by new variables for all parameters and for these states. It adds them to {@code seeds}. */
    static Tangents.Perturbation perturbation(Definition model, List<Expr> states, List<Expr> seeds) {
        Map<Expr, Expr> tangents = new LinkedHashMap<>();
        for (ParameterLayout.Slot slot : model.layout().slots()) {
            seeds.add(variable("tangent", slot.variable().width()));
            if (!slot.frozen()) {
                tangents.put(slot.variable(), seeds.get(seeds.size() - 1));
            }
        }
        for (Expr state : states) {
            seeds.add(variable("tangent"));
            tangents.put(state, seeds.get(seeds.size() - 1));
        }
        return new Tangents.Perturbation("an input", tangents);
    }

    boolean isVector() {
        return passes.code.forward.scheme.isVector();
    }

    /** Adds the gradients of the runs that survive into {@code gradient}, and completes the outcome of their plain solve. */
    void differentiate(Simulation simulation, double[] values, Outcome outcome, double[] gradient) {
        Simulation augmented = simulation.solver(passes.code.settings.backwardSolver());
        for (int first = 0; first < wanted.length; first += perPass) {
            int count = Math.min(perPass, wanted.length - first);
            Arrays.fill(passes.shared, 0);
            System.arraycopy(values, 0, passes.shared, 0, parameters);
            for (int p = 0; p < count; p++) {
                passes.shared[parameters + p * width + wanted[first + p]] = 1;
            }
            Outcome slopes = passes.solve(augmented);
            if (noteFailures(slopes, outcome) && passes.code.settings.dropsFailedRuns() && first > 0) {
                // The sums so far hold a run that is now dropped.
                Arrays.fill(gradient, 0);
                first = -perPass;
                continue;
            }
            for (int run = 0; run < outcome.runs; run++) {
                for (int p = 0; p < count && outcome.survives(run); p++) {
                    int input = wanted[first + p];
                    if (input < parameters) {
                        gradient[input] += slopes.results[run * perPass + p];
                    } else {
                        outcome.costates[run * outcome.states + input - parameters] = slopes.results[run * perPass + p];
                    }
                }
            }
        }
    }

    private static boolean noteFailures(Outcome slopes, Outcome outcome) {
        int before = outcome.survivors();
        for (int run = 0; run < outcome.runs; run++) {
            boolean finite = Arrays.stream(slopes.results, run * slopes.width, (run + 1) * slopes.width)
                    .allMatch(Double::isFinite);
            if (outcome.survives(run) && !(finite && slopes.survives(run))) {
                outcome.backwardFailures.put(
                        run, slopes.forwardFailures.getOrDefault(run, "the terminal cost has no finite derivative"));
            }
        }
        return outcome.survivors() < before;
    }
}
