package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.Lanes;
import java.util.Locale;

/** Says why a lane cannot go on, just after its last attempt. */
final class Diagnosis {
    private Diagnosis() {}

    /** A lane that is not stuck has run out of steps. */
    static String of(Scheme scheme, RungeKutta method, Progress progress, int lane, boolean stuck) {
        Lanes lanes = scheme.steps.lanes;
        int row = method.worstRow(lane);
        String culprit = scheme.equations.descriptions().apply(row);
        double step = Math.abs(method.clock[lanes.at(StepKernels.SIZE, lane)]);
        double value = method.state[lanes.at(row, lane)];
        String record =
                format(" (last step %.3g; %d accepted, %d rejected)", step, progress.accepted(), progress.rejected());
        if (stuck && Double.isNaN(method.verdict[lanes.at(StepKernels.ERROR, lane)])) {
            return format(
                            "%s or its rate stops being finite just after t = %s, where it is %.6g",
                            culprit, progress.time(), value)
                    + method.traceNonFinite(lane)
                    + record;
        }
        if (stuck) {
            return format(
                            "blow-up or a singularity at t = %s: the step shrank to nothing, and %s is %.6g",
                            progress.time(), culprit, value)
                    + record;
        }
        String spent = format("the budget of %d steps ran out at t = %s", progress.budget(), progress.time());
        if (!progress.adapts()) {
            return spent + record;
        }
        double fastest = Stiffness.limitingRate(scheme, method, lane, Math.max(step, progress.proposal()));
        return spent + ", with steps limited by " + culprit + record
                + (fastest > 0
                        ? format(
                                ". The problem looks stiff: a rate of about %.2g holds the steps at the stability limit of %s. Try the method rodas",
                                fastest, scheme.algorithm.name())
                        : ". Accuracy sets these steps: raise the budget, loosen the tolerances or try a method of higher order");
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
