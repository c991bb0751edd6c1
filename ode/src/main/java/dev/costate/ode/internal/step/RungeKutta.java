package dev.costate.ode.internal.step;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.NonFinite;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One thread's arrays for a Runge-Kutta method, and the trial step on them. */
final class RungeKutta {
    final double[] clock;
    final double[] state;
    final double[] next;
    final double[] tolerances;
    final double[] memory;
    final double[] verdict;
    final double[] record;
    /** For a second-order method, what rounding has dropped from the state. */
    final double[] carry;

    final double[][] rates;
    final double[][] byproducts;

    /** What the tableau combines: the rates themselves, unless the method is linearly implicit. */
    private final double[][] slopes;

    private final Scheme scheme;
    private final Trajectory shape;
    private final int last;

    /** The state of a stage that must leave {@link #next} as it is. */
    private final double[] aside;

    private final @Nullable LinearStages linear;
    private final @Nullable Call solution;
    private final Call[] atGaussNodes;

    private final StepKernels kernels;
    private final Lanes lanes;
    private final double[] stageTime;
    private final Call[] combinations;
    private final Surroundings surroundings;
    private final Call[] evaluations;
    private final double[] nextCarry;
    private final Call judge;
    private final Call interpolant;

    RungeKutta(Scheme scheme, Surroundings surroundings) {
        this.surroundings = surroundings;
        kernels = scheme.steps;
        lanes = kernels.lanes;
        this.scheme = scheme;
        shape = scheme.newTrajectory();
        last = kernels.tableau.last();
        int stages = kernels.tableau.stages().size();
        aside = lanes.allocate(kernels.size);
        clock = lanes.allocate(StepKernels.CLOCK_ROWS);
        state = lanes.allocate(kernels.size);
        next = lanes.allocate(kernels.size);
        tolerances = lanes.allocate(2 * kernels.size);
        memory = lanes.allocate(1);
        verdict = lanes.allocate(StepKernels.VERDICT_ROWS);
        record = lanes.allocate(Trajectory.recordSize(kernels.size, kernels.tableau.degree()));
        carry = lanes.allocate(kernels.velocities == null ? 0 : kernels.size);
        nextCarry = carry.clone();
        stageTime = lanes.allocate(1);
        rates = new double[stages][];
        Arrays.setAll(rates, stage -> lanes.allocate(kernels.size));

        linear = scheme.algorithm.linear == null || scheme.jacobian == null
                ? null
                : new LinearStages(scheme.algorithm.linear, scheme.jacobian, scheme, surroundings, clock, state);
        slopes = rates.clone();
        for (int stage = 0; linear != null && stage < last; stage++) {
            slopes[stage] = lanes.allocate(kernels.size);
        }
        combinations = new Call[stages - 1];
        byproducts = new double[stages][lanes.at(Lanes.rows(scheme.equations.byproducts()), 0)];
        evaluations = new Call[stages];
        evaluations[0] = scheme.rates.bind(
                surroundings.shared, surroundings.fixed, surroundings.driving, clock, state, rates[0], byproducts[0]);
        for (int stage = 1; stage < stages; stage++) {
            double[] point = stage <= last ? next : aside;
            combinations[stage - 1] = combination(stage, stageTime, point);
            evaluations[stage] = evaluation(stageTime, point, rates[stage], byproducts[stage]);
        }
        atGaussNodes = new Call[linear == null ? 0 : Scheme.GAUSS_NODES.length];
        for (int node = 0; node < atGaussNodes.length; node++) {
            atGaussNodes[node] = evaluation(stageTime, aside, rates[1], byproducts[node]);
        }
        solution = kernels.solution == null
                ? null
                : kernels.velocities == null
                        ? bind(kernels.solution, next)
                        : bind(kernels.solution, next, carry, nextCarry);
        judge = bind(kernels.judge, next, tolerances, memory, verdict);
        interpolant = bind(kernels.interpolant, record);
    }

    private Call evaluation(double[] time, double[] point, double[] results, double[] extras) {
        return evaluations[0].rebind(
                surroundings.shared, surroundings.fixed, surroundings.driving, time, point, results, extras);
    }

    private Call combination(int stage, double[] time, double[] point) {
        Kernel kernel = kernels.stages.get(stage - 1);
        return kernels.velocities != null && stage == last && kernels.solution == null
                ? bind(kernel, time, point, carry, nextCarry)
                : bind(kernel, time, point);
    }

    private Call bind(Kernel kernel, double[]... rest) {
        List<double[]> ports = new ArrayList<>(List.of(clock, state));
        Collections.addAll(ports, slopes);
        Collections.addAll(ports, rest);
        Call call = kernel.bind(ports.toArray(new double[0][]));
        call.prepare(Lanes.first(lanes.count()));
        return call;
    }

    /** Takes note of new shared and fixed values. */
    void prepare(int active) {
        evaluations[0].prepare(active);
        if (linear != null) {
            linear.prepare(active);
        }
    }

    private void evaluate(int stage, int active) {
        surroundings.seek(stage == 0 ? clock : stageTime, active);
        evaluations[stage].run(active);
    }

    void setClock(int lane, double start, double end) {
        clock[lanes.at(StepKernels.START, lane)] = start;
        clock[lanes.at(StepKernels.END, lane)] = end;
        clock[lanes.at(StepKernels.SIZE, lane)] = end - start;
    }

    /** Computes the rates at the start of the step. After an accepted step they are known already. */
    void evaluateStart(int active) {
        evaluate(0, active);
    }

    /** Computes the rates, into the second stage's array, after an Euler step to the clock's end. */
    void evaluateEulerStep(int active) {
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            stageTime[lanes.at(0, lane)] = clock[lanes.at(StepKernels.END, lane)];
            for (int at = lanes.at(0, lane); at < next.length; at += lanes.count()) {
                next[at] = state[at] + clock[lanes.at(StepKernels.SIZE, lane)] * rates[0][at];
            }
        }
        evaluate(1, active);
    }

    /** Fills {@link #next} and {@link #verdict}. */
    void attempt(int active) {
        if (linear != null) {
            surroundings.seek(clock, active);
            linear.factor(active);
        }
        for (int stage = 1; stage <= last; stage++) {
            if (linear != null) {
                linear.solve(stage - 1, rates[stage - 1], slopes, active);
            }
            combinations[stage - 1].run(active);
            evaluate(stage, active);
        }
        if (solution != null) {
            solution.run(active);
        }
        judge.run(active);
    }

    /** Fills {@link #record}. */
    void interpolate(int accepted) {
        for (int stage = last + 1; stage < evaluations.length; stage++) {
            combinations[stage - 1].run(accepted);
            evaluate(stage, accepted);
        }
        interpolant.run(accepted);
    }

    /** Puts the values at the quadrature nodes into the first {@link #byproducts}. An explicit method's stages are such nodes already. */
    void integrate(int accepted) {
        if (linear != null) {
            interpolate(accepted);
        }
        for (int node = 0; node < atGaussNodes.length; node++) {
            double fraction = Scheme.GAUSS_NODES[node];
            shape.evaluateAll(lanes, record, fraction, aside);
            for (int lane = 0; lane < lanes.count(); lane++) {
                stageTime[lanes.at(0, lane)] =
                        clock[lanes.at(StepKernels.START, lane)] + fraction * clock[lanes.at(StepKernels.SIZE, lane)];
            }
            surroundings.seek(stageTime, accepted);
            atGaussNodes[node].run(accepted);
        }
    }

    /** The rates at the start of the step, were the state another. It disturbs nothing, and allocates. */
    double[] ratesAtStart(double[] otherState, int lane) {
        double[] results = lanes.allocate(scheme.equations.size());
        surroundings.seek(clock, 1 << lane);
        evaluation(clock, otherState, results, byproducts[0].clone()).run(1 << lane);
        return results;
    }

    void commit(int accepted, int rejected) {
        lanes.advance(next, state, accepted, rejected);
        if (kernels.velocities != null) {
            lanes.advance(nextCarry, carry, accepted, rejected);
        }
        lanes.advance(rates[last], rates[0], accepted, rejected);
        lanes.advance(byproducts[last], byproducts[0], accepted, rejected);
    }

    /** The error that one equation is allowed in a step. */
    double allowance(int row, int lane) {
        return tolerances[lanes.at(kernels.size + row, lane)]
                + tolerances[lanes.at(row, lane)] * Math.abs(state[lanes.at(row, lane)])
                + Double.MIN_NORMAL;
    }

    /** The equation that did worst in the last attempt: the first to leave the finite numbers, or the least accurate. */
    int worstRow(int lane) {
        for (int stage = 0; stage <= last; stage++) {
            int row = firstNonFinite(rates[stage], lane);
            if (row >= 0) {
                return row;
            }
        }
        int worst = Math.max(0, firstNonFinite(next, lane));
        double largest = 0;
        Weights weights = kernels.tableau.error();
        for (int row = 0; weights != null && row < kernels.size; row++) {
            double error = 0;
            for (int stage = 0; stage <= last; stage++) {
                error += weights.slope(stage) * slopes[stage][lanes.at(row, lane)];
            }
            if (Math.abs(error) / allowance(row, lane) > largest) {
                largest = Math.abs(error) / allowance(row, lane);
                worst = row;
            }
        }
        return worst;
    }

    /** For a message: the operation that made the last attempt's rates leave the finite numbers, or else empty. */
    String traceNonFinite(int lane) {
        return IntStream.rangeClosed(0, last)
                .filter(stage -> firstNonFinite(rates[stage], lane) >= 0)
                .mapToObj(stage -> traceNonFinite(stage, lane))
                .findFirst()
                .orElse("");
    }

    /** As that, for a stage whose rates are not finite.  */
    String traceNonFinite(int stage, int lane) {
        double[] point = stage == 0 ? state : lanes.allocate(kernels.size);
        double[] time = stage == 0 ? clock : lanes.allocate(1);
        if (stage > 0) {
            combination(stage, time, point).run(1 << lane);
        }
        surroundings.seek(time, 1 << lane);
        Equations equations = scheme.equations;
        List<List<Expr>> variables =
                List.of(equations.fixed(), equations.driving(), List.of(equations.time()), equations.states());
        double[][] arrays = {surroundings.fixed, surroundings.driving, time, point};
        List<Expr> all = new ArrayList<>(equations.shared());
        double[] values = surroundings.shared;
        for (int port = 0; port < arrays.length; port++) {
            int offset = Lanes.rows(all);
            all.addAll(variables.get(port));
            values = Arrays.copyOf(values, Lanes.rows(all));
            lanes.read(arrays[port], lane, values, offset, values.length - offset);
        }
        Expr rate = equations.rate(firstNonFinite(rates[stage], lane));
        NonFinite origin = NonFinite.trace(rate, all, values);
        return origin == null || origin.operation().arity() == 0
                ? ""
                : ": " + origin.equation() + equations.places().apply(origin.operation());
    }

    /** The first row of the lane that is infinite or NaN, or -1. */
    int firstNonFinite(double[] array, int lane) {
        for (int row = 0; row < kernels.size; row++) {
            if (!Double.isFinite(array[lanes.at(row, lane)])) {
                return row;
            }
        }
        return -1;
    }
}
