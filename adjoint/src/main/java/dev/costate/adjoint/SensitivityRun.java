package dev.costate.adjoint;

import dev.costate.ode.ModelException;
import dev.costate.ode.Run;
import dev.costate.ode.internal.hybrid.system.Tangents;
import dev.costate.ode.internal.solve.SolvedRun;

/** One scenario's solution with its derivatives. An output is the name of a state or a signal. */
public final class SensitivityRun {
    private final Sensitivity request;
    private final SolvedRun run;

    SensitivityRun(Sensitivity request, SolvedRun run) {
        this.request = request;
        this.run = run;
    }

    public Run run() {
        return run;
    }

    /** The derivative at each saved time. Where an event stops the run, the last one includes how that time moves. */
    public double[] derivative(String output, String input) {
        double scale = request.scaleOf(input);
        double[] derivatives = run.signal(name(output, input));
        for (int i = 0; i < derivatives.length; i++) {
            derivatives[i] /= scale;
        }
        return derivatives;
    }

    /** The derivative of {@link Run#finalValue}. */
    public double finalDerivative(String output, String input) {
        double scale = request.scaleOf(input);
        return run.finalValue(name(output, input)) / scale;
    }

    /** The derivative of the time of one of the {@link Run#events}. */
    public double eventTimeDerivative(int event, String input) {
        if (event < 0 || event >= run.events().size()) {
            throw new ModelException("there is no event " + event + "; the run has "
                    + run.events().size());
        }
        return run.shift(event, request.indexOf(input)) / request.scaleOf(input);
    }

    private String name(String output, String input) {
        run.requireOutput(output);
        return Tangents.name(output, input);
    }
}
