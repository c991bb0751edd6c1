package dev.costate.training.internal.residual;

import static dev.costate.autodiff.Functions.where;

import dev.costate.adjoint.Sensitivity;
import dev.costate.adjoint.SensitivityRun;
import dev.costate.autodiff.Expr;
import dev.costate.ode.Model;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.training.internal.data.Dataset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Solves segments for values of the unknowns. The unknowns are scenario values, so different guesses share the SIMD lanes. */
public final class Predictor {
    private static final String START = "(start time)";
    private static final String STOP = "(stop time)";
    private static final String IS_GIVEN = "(is given) ";
    private static final String GIVEN = "(given) ";
    private static final String CONTINUES = "(continues)";

    /** One run to make: a segment at the unknowns x, saved at these times. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    record Shot(ShootingSegment segment, double[] x, double[] times) {}

    /** The fitted parameters, and then the states that may be unknown. */
    final List<String> inputs;

    private final Simulation template;
    private final Model model;
    private final Unknowns unknowns;
    private final List<Dataset> data;
    /** The parameters that are not fitted. */
    private final Parameters otherParameters;

    private Solver solver;
    /** The steps that a run with sensitivities may take, or 0 until one has shown what is usual. */
    private long stepBudget;

    public Predictor(Simulation template, Parameters values, Unknowns unknowns, List<Dataset> data) {
        this.template = template;
        this.unknowns = unknowns;
        this.data = data;
        solver = template.solver();
        List<String> fitted = unknowns.parameters.stream().map(Parameter::name).toList();
        inputs = Stream.concat(fitted.stream(), unknowns.states.stream()).toList();
        model = withUnknownsAsScenarioValues(template.model(), fitted, unknowns.states);
        otherParameters = Parameters.of(model, without(fitted, Parameters.of(template.model(), values)));
    }

    /** The new scenario values come in the order in which {@link #scenario} fills them. */
    private static Model withUnknownsAsScenarioValues(Model original, List<String> parameters, List<String> states) {
        List<String> names = new ArrayList<>(parameters);
        for (String state : states) {
            names.add(IS_GIVEN + state);
            names.add(GIVEN + state);
        }
        names.add(CONTINUES);
        Model extended = original.withScenarioValues(names);
        Map<String, Expr> variables = extended.expressions();
        List<Expr> initialValues = new ArrayList<>(original.initialValues());
        for (String state : states) {
            int row = original.stateNames().indexOf(state);
            Expr isGiven = Objects.requireNonNull(variables.get(IS_GIVEN + state));
            Expr given = Objects.requireNonNull(variables.get(GIVEN + state));
            initialValues.set(row, where(isGiven, given, initialValues.get(row)));
        }
        return extended.withInitialValues(initialValues).continuingIf(Objects.requireNonNull(variables.get(CONTINUES)));
    }

    private static double[] without(List<String> scalars, Parameters parameters) {
        var dropped = new BitSet();
        scalars.forEach(name -> dropped.set(parameters.indexOf(name)));
        double[] all = parameters.toArray();
        return IntStream.range(0, all.length)
                .filter(i -> !dropped.get(i))
                .mapToDouble(i -> all[i])
                .toArray();
    }

    public Solver solver() {
        return solver;
    }

    void use(Solver newSolver) {
        solver = newSolver;
        stepBudget = 0;
    }

    /** A wild guess can make the model stiff. It is given up once it takes far more steps than the first sound one did. */
    void budgetBy(long soundSteps) {
        if (stepBudget == 0) {
            stepBudget = Math.max(10_000, 100 * soundSteps);
        }
    }

    List<Run> solve(List<Shot> shots) {
        return solve(shots, solver);
    }

    List<Run> solve(List<Shot> shots, Solver chosen) {
        return simulation(shots, chosen).runAt(otherParameters, saveTimes(shots));
    }

    /** Solves with the derivatives for each of the {@link #inputs}, which have these typical sizes. */
    List<SensitivityRun> solveWithSensitivities(List<Shot> shots, double[] scales) {
        Solver limited = solver.maxSteps() > 0 || stepBudget == 0 ? solver : solver.maxSteps(stepBudget);
        Sensitivity sensitivity = Sensitivity.of(simulation(shots, limited), inputs.toArray(String[]::new));
        for (int input = 0; input < scales.length; input++) {
            sensitivity = sensitivity.scale(inputs.get(input), scales[input]);
        }
        return sensitivity.runAt(otherParameters, saveTimes(shots));
    }

    private static List<double[]> saveTimes(List<Shot> shots) {
        return shots.stream().map(Shot::times).toList();
    }

    private Simulation simulation(List<Shot> shots, Solver chosen) {
        List<String> names = new ArrayList<>(model.scenarioNames());
        names.add(START);
        names.add(STOP);
        double[][] rows = shots.stream().map(this::scenario).toArray(double[][]::new);
        return Simulation.of(model)
                .over(Scenarios.table(names, rows), Span.of(START, STOP))
                .solver(chosen)
                .saving(Saving.at())
                .threads(template.threads())
                .kernelMode(template.kernelMode());
    }

    private double[] scenario(Shot shot) {
        ShootingSegment segment = shot.segment();
        DoubleStream.Builder row = DoubleStream.builder();
        for (String name : template.model().scenarioNames()) {
            row.add(data.get(segment.experiment()).condition(name));
        }
        Arrays.stream(shot.x(), 0, unknowns.parameters.size()).forEach(row);
        for (String state : unknowns.states) {
            Integer index = segment.unknowns().get(state);
            if (index == null) {
                row.add(0).add(0);
            } else {
                row.add(1).add(shot.x()[index]);
            }
        }
        // A later segment starts from states that already hold what the events at its start did.
        row.add(segment.start() == unknowns.start ? 0 : 1);
        return row.add(segment.start()).add(segment.stop()).build().toArray();
    }
}
