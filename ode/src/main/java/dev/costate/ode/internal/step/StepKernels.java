package dev.costate.ode.internal.step;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.autodiff.internal.lower.Rough;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The arithmetic of a Runge-Kutta step for a system of one size. It is written as graphs, so it gets its scalar and SIMD
 * code in the way that a model does.
 */
final class StepKernels {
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
    static final double SMALLEST_LOG_ERROR = Math.log(1e-4) / Math.log(2);

    private static final double SAFETY = 0.9;

    final Tableau tableau;
    final Lanes lanes;
    final int size;
    /** For each stage after the first. Ports: clock, state, each stage's slopes; the stage's time and state. */
    final List<Kernel> stages = new ArrayList<>();

    /** Ports: clock, state, each stage's slopes; the next state. Null if the last main stage has that state. */
    final @Nullable Kernel solution;

    /** Ports: clock, state, each stage's slopes, next state, tolerances, memory; verdict. */
    final Kernel judge;

    /** Ports: clock, state, each stage's slopes; a record as {@link Trajectory} stores it. */
    final Kernel interpolant;

    final int @Nullable [] velocities;

    private final Expr start = variable("start");
    private final Expr end = variable("end");
    private final Expr step = variable("step");
    private final List<Stretch> stretches;
    private final Expr state;
    private final List<Expr> slopes = new ArrayList<>();

    StepKernels(Algorithm algorithm, Equations equations, Lanes lanes, KernelMode mode) {
        this.lanes = lanes;
        tableau = algorithm.tableau;
        size = equations.size();
        velocities = algorithm.family == Algorithm.Family.SECOND_ORDER
                ? Positions.velocities(equations, algorithm.name())
                : null;
        stretches = Stretch.of(size, velocities);
        state = variable("state", size);
        for (int stage = 0; stage < tableau.stages().size(); stage++) {
            slopes.add(variable("slopes", size));
        }
        // What no rate reads is not computed: in a small system, each piece costs as much as the rates.
        boolean isTimed = velocities == null
                || !equations.driving().isEmpty()
                || !equations.byproducts().isEmpty()
                || Graph.variables(equations.rates()).contains(equations.time());
        int needed = stretches.size() - (endsInVelocities(equations) ? 1 : 0);
        for (int stage = 1; stage < slopes.size(); stage++) {
            double node = tableau.nodes()[stage];
            Expr time = node == 1 ? end : start.plus(step.times(node));
            KernelBuilder kernel = kernel().output(isTimed ? List.of(time) : List.of());
            stages.add((stage == tableau.last() && tableau.endsOnSolution()
                            ? withSolution(kernel)
                            : kernel.output(
                                    advanced(tableau.stages().get(stage)).subList(0, needed)))
                    .compile(mode));
        }
        solution = tableau.endsOnSolution() ? null : withSolution(kernel()).compile(mode);
        judge = judge(equations.moving()).compile(mode);
        List<Expr> record = new ArrayList<>(List.of(start, constant(1).over(step)));
        record.addAll(advanced(tableau.powers().get(0)));
        for (Weights power : tableau.powers().subList(1, tableau.powers().size())) {
            stretches.forEach(rows -> record.add(rows.increment(power, state, slopes, step)));
        }
        interpolant = kernel().output(record).compile(mode);
    }

    private boolean endsInVelocities(Equations equations) {
        Stretch last = stretches.get(stretches.size() - 1);
        if (velocities == null || !equations.byproducts().isEmpty() || !tableau.endsOnSolution()) {
            return false;
        }
        Set<Integer> moving = equations.movingStates().boxed().collect(Collectors.toSet());
        return Arrays.stream(velocities)
                        .distinct()
                        .filter(row -> row >= last.first() && moving.contains(row))
                        .count()
                == last.count();
    }

    private KernelBuilder kernel() {
        KernelBuilder kernel = new KernelBuilder(lanes)
                .relaxed()
                .input(List.of(start, end, step))
                .input(state);
        slopes.forEach(kernel::input);
        return kernel;
    }

    /** A second-order method takes very many steps, so it adds to each what rounding dropped from the last (Kahan). That takes two more ports: carry; next carry. */
    private KernelBuilder withSolution(KernelBuilder kernel) {
        if (velocities == null) {
            return kernel.output(advanced(tableau.solution()));
        }
        Expr carry = variable("carry", size);
        List<Expr> sums = new ArrayList<>();
        List<Expr> dropped = new ArrayList<>();
        for (Stretch rows : stretches) {
            Expr owed = rows.unbiasedIncrement(tableau.solution(), state, slopes, step)
                    .plus(rows.of(carry));
            Expr sum = rows.of(state).plus(owed);
            sums.add(sum);
            dropped.add(owed.minus(sum.minus(rows.of(state))));
        }
        return kernel.output(sums).input(carry).output(dropped);
    }

    private List<Expr> advanced(Weights weights) {
        return stretches.stream()
                .map(rows -> rows.of(state).plus(rows.increment(weights, state, slopes, step)))
                .toList();
    }

    /** The PI controller of Gustafsson, ACM TOMS 17 (1991), with gains 0.7/order and 0.4/order. The error is a mean over the {@code moving} equations, those that have a rate. */
    private KernelBuilder judge(int moving) {
        Expr next = variable("next", size);
        Expr rtol = variable("rtol", size);
        Expr atol = variable("atol", size);
        Expr lastLogError = variable("lastLogError");

        KernelBuilder kernel = kernel().input(next).input(List.of(rtol, atol)).input(lastLogError);
        Weights error = tableau.error();
        if (error == null) {
            return kernel.output(List.of(constant(0), next.minus(next).sum(), constant(1)));
        }
        Expr squares = constant(0);
        for (Stretch rows : stretches) {
            // An infinite state would allow any error; x - x turns it into NaN, which rejects the step.
            Expr finite = rows.of(next).minus(rows.of(next));
            if (error.slope(tableau.last()) == 0) {
                // The step must also end where the model has rates.
                finite = finite.plus(rows.of(slopes.get(tableau.last())).minus(rows.of(slopes.get(tableau.last()))));
            }
            Expr allowed = rows.of(rtol)
                    .times(larger(abs(rows.of(state)), abs(rows.of(next))))
                    .plus(rows.of(atol))
                    .plus(Double.MIN_NORMAL);
            squares = squares.plus(square(rows.increment(error, state, slopes, step)
                            .over(allowed)
                            .plus(finite))
                    .sum());
        }
        Expr squaredError = squares.over(Math.max(1, moving));
        Expr logError = Rough.log2(squaredError.plus(1e-40)).times(0.5);
        Expr onAcceptance = lastLogError.times(0.4).minus(logError.times(0.7));
        Expr factor = Rough.exp2(where(squaredError.atMost(1), onAcceptance, logError.negate())
                        .over(tableau.errorOrder()))
                .times(SAFETY);
        return kernel.output(List.of(larger(logError, constant(SMALLEST_LOG_ERROR)), squaredError, factor));
    }

    /** Cheaper than max, which has NaN and signed zeros to care for. */
    private static Expr larger(Expr a, Expr b) {
        return where(a.lessThan(b), b, a);
    }
}
