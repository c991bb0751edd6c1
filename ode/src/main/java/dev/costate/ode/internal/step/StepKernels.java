package dev.costate.ode.internal.step;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.exp;
import static dev.costate.autodiff.Functions.log;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Lanes;
import java.util.ArrayList;
import java.util.List;

/**
 * The arithmetic of a Runge-Kutta step for a system of one size. It is written as graphs, so it gets its scalar and SIMD
 * code in the way that a model does.
 */
public final class StepKernels {
    // The rows of the clock port.
    static final int START = 0;
    static final int END = 1;
    static final int SIZE = 2;
    static final int CLOCK_ROWS = 3;

    // The rows of the verdict port. The first is fed back as the memory port after an accepted step.
    static final int LOG_ERROR = 0;
    static final int ERROR = 1;
    static final int FACTOR = 2;
    static final int VERDICT_ROWS = 3;

    /** The controller forgets how far below this an error was. */
    static final double SMALLEST_LOG_ERROR = Math.log(1e-4);

    private static final double SAFETY = 0.9;

    final Tableau tableau;
    final Lanes lanes;
    final int size;
    /** For each stage after the first. Ports: clock, state, each stage's rates; the stage's time and state. */
    final List<Kernel> stages = new ArrayList<>();
    /** Ports: clock, state, each stage's rates, next state, tolerances, memory; verdict. */
    final Kernel judge;
    /** Ports: clock, state, each stage's rates; a record as {@link Trajectory} stores it. */
    final Kernel interpolant;

    private final Expr start = variable("start");
    private final Expr end = variable("end");
    private final Expr step = variable("step");
    private final Expr state;
    private final List<Expr> rates = new ArrayList<>();

    /** Only {@code moving} of the equations have a rate, and the error is a mean over those. */
    public StepKernels(Tableau tableau, Lanes lanes, KernelMode mode, int size, int moving) {
        this.tableau = tableau;
        this.lanes = lanes;
        this.size = size;
        state = variable("state", size);
        for (int stage = 0; stage < tableau.stages(); stage++) {
            rates.add(variable("rates", size));
        }
        for (int stage = 1; stage < tableau.stages(); stage++) {
            double node = tableau.node(stage);
            Expr time = node == 1 ? end : start.plus(step.times(node));
            stages.add(kernel().output(time)
                    .output(state.plus(increment(tableau.couplings(stage))))
                    .compile(mode));
        }
        judge = judge(moving).compile(mode);
        List<Expr> record = new ArrayList<>(List.of(start, constant(1).over(step), state));
        for (int power = 1; power <= tableau.interpolantDegree(); power++) {
            record.add(increment(tableau.interpolantWeights(power)));
        }
        interpolant = kernel().output(record).compile(mode);
    }

    private KernelBuilder kernel() {
        KernelBuilder kernel = new KernelBuilder(lanes)
                .relaxed()
                .input(List.of(start, end, step))
                .input(state);
        rates.forEach(kernel::input);
        return kernel;
    }

    private Expr increment(double[] weights) {
        Expr sum = Nodes.widen(Nodes.ZERO, size);
        boolean empty = true;
        for (int stage = 0; stage < weights.length; stage++) {
            if (weights[stage] != 0) {
                sum = empty
                        ? rates.get(stage).times(weights[stage])
                        : Nodes.fma(rates.get(stage), constant(weights[stage]), sum);
                empty = false;
            }
        }
        return sum.times(step);
    }

    /** The PI controller of Gustafsson, ACM TOMS 17 (1991), with gains 0.7/order and 0.4/order. */
    private KernelBuilder judge(int moving) {
        Expr next = variable("next", size);
        Expr rtol = variable("rtol", size);
        Expr atol = variable("atol", size);
        Expr lastLogError = variable("lastLogError");

        Expr allowed = rtol.times(larger(abs(state), abs(next))).plus(atol).plus(Double.MIN_NORMAL);
        // An infinite state would allow any error; next - next turns it into NaN, which rejects the step.
        Expr ratio = increment(tableau.errorWeights()).over(allowed).plus(next.minus(next));
        Expr squaredError = square(ratio).sum().over(Math.max(1, moving));

        Expr logError = log(squaredError.plus(1e-40)).times(0.5);
        Expr onAcceptance = lastLogError.times(0.4).minus(logError.times(0.7));
        Expr factor = exp(where(squaredError.atMost(1), onAcceptance, logError.negate())
                        .over(tableau.order()))
                .times(SAFETY);
        return kernel().input(next)
                .input(List.of(rtol, atol))
                .input(lastLogError)
                .output(List.of(larger(logError, constant(SMALLEST_LOG_ERROR)), squaredError, factor));
    }

    /** Cheaper than max, which has NaN and signed zeros to care for. */
    private static Expr larger(Expr a, Expr b) {
        return where(a.lessThan(b), b, a);
    }
}
