package dev.costate.ode.internal.step;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.NonFinite;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Says why a lane cannot go on. It runs only on a failure, so it is free to allocate. */
final class StepDiagnosis {
    private final String method;
    private final DenseStepper stepper;
    private final StepWorkspace workspace;
    private final Equations equations;
    private final Progress progress;
    private final int lane;

    StepDiagnosis(String method, DenseStepper stepper, StepWorkspace workspace, Progress progress, int lane) {
        this.method = method;
        this.stepper = stepper;
        this.workspace = workspace;
        this.progress = progress;
        this.lane = lane;
        equations = workspace.equations;
    }

    /** For a row of the state that is not finite. */
    String nonFiniteState(int row) {
        return describe(row) + " is " + valueOf(workspace.state, row) + when();
    }

    /** For a row whose rate at the start of the step is not finite. */
    String nonFiniteRate(int row) {
        var atStart = new DenseStepper.Evaluation(workspace.clock, workspace.state, workspace.rates);
        return "the rate of " + describe(row) + " is " + valueOf(workspace.rates, row) + when() + origin(atStart, row);
    }

    private String when() {
        return (progress.accepted() == 0 ? " at the start, t = " : " at t = ") + progress.time();
    }

    /** For a lane whose last attempt failed, and that cannot try a shorter one. */
    String stuck() {
        int row = worstRow();
        double value = valueOf(workspace.state, row);
        if (Double.isNaN(workspace.squaredError(lane))) {
            String cause = format(
                    "%s or its rate stops being finite just after t = %s, where it is %.6g",
                    describe(row), progress.time(), value);
            return cause + firstOrigin() + statistics();
        }
        String cause = format(
                "blow-up or a singularity at t = %s: the step shrank to nothing, and %s is %.6g",
                progress.time(), describe(row), value);
        return cause + statistics();
    }

    /** For a lane that has used up its steps. */
    String overBudget() {
        String spent = format("the budget of %d steps ran out at t = %s", progress.budget(), progress.time());
        if (!progress.adapts()) {
            return spent + statistics();
        }
        return spent + ", with steps limited by " + describe(worstRow()) + statistics() + ". " + advice();
    }

    private String advice() {
        double step = Math.max(Math.abs(workspace.stepSize(lane)), progress.proposal());
        double fastest = Stiffness.limitingRate(workspace, lane, step, stepper.stabilityLimit());
        if (fastest > 0) {
            return format(
                    "The problem looks stiff: a rate of about %.2g holds the steps at the stability limit of %s."
                            + " Try the method rodas",
                    fastest, method);
        }
        List<String> switches = equations.steppedOver().get();
        if (switches.isEmpty()) {
            return "Accuracy sets these steps: raise the budget, loosen the tolerances or try a method of higher order";
        }
        return "The switch " + switches.get(0)
                + " may be chattering. Take it out of noevent(...), so that it is located"
                + " and the state can slide along it";
    }

    private String statistics() {
        return format(
                " (last step %.3g; %d accepted, %d rejected)",
                Math.abs(workspace.stepSize(lane)), progress.accepted(), progress.rejected());
    }

    /** The equation that did worst in the last attempt: the first to leave the finite numbers, or else the least accurate. */
    private int worstRow() {
        for (DenseStepper.Evaluation evaluation : stepper.evaluations(lane)) {
            int row = workspace.firstNonFinite(evaluation.rates(), lane);
            if (row >= 0) {
                return row;
            }
        }
        int worst = Math.max(0, workspace.firstNonFinite(workspace.next, lane));
        double largest = 0;
        for (int row = 0; row < workspace.size; row++) {
            double error = Math.abs(stepper.errorEstimate(row, lane)) / workspace.allowedError(row, lane);
            if (error > largest) {
                largest = error;
                worst = row;
            }
        }
        return worst;
    }

    /** Names the operation that first made the last attempt's rates leave the finite numbers, or is empty if none did. */
    private String firstOrigin() {
        for (DenseStepper.Evaluation evaluation : stepper.evaluations(lane)) {
            int row = workspace.firstNonFinite(evaluation.rates(), lane);
            if (row >= 0) {
                return origin(evaluation, row);
            }
        }
        return "";
    }

    /** Names the operation at which one row's rate leaves the finite numbers, or is empty if an input had left them already. */
    private String origin(DenseStepper.Evaluation evaluation, int row) {
        EquationInputs equationInputs = workspace.equationInputs;
        List<Expr> variables = new ArrayList<>(equations.shared());
        double[] values = Arrays.copyOf(equationInputs.shared(), Lanes.rows(variables));
        values = append(variables, values, equations.fixed(), equationInputs.fixed());
        values = append(variables, values, equations.driving(), equationInputs.driving());
        values = append(variables, values, List.of(equations.time()), evaluation.time());
        values = append(variables, values, equations.states(), evaluation.state());

        NonFinite origin = NonFinite.trace(equations.rate(row), variables, values);
        if (origin == null || origin.operation().arity() == 0) {
            return "";
        }
        return ": " + origin.equation() + equations.places().apply(origin.operation());
    }

    /** Adds further variables to the list, and returns the values with this lane's values of those at their end. */
    private double[] append(List<Expr> variables, double[] values, List<Expr> further, double[] array) {
        variables.addAll(further);
        double[] longer = Arrays.copyOf(values, values.length + Lanes.rows(further));
        workspace.lanes.read(array, lane, longer, values.length, Lanes.rows(further));
        return longer;
    }

    private String describe(int row) {
        return equations.descriptions().apply(row);
    }

    private double valueOf(double[] array, int row) {
        return array[workspace.lanes.at(row, lane)];
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
