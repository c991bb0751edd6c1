package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** One thread's arrays for a Runge-Kutta method, and the trial step on them. */
final class RungeKutta {
    final double[] clock;
    final double[] state;
    final double[] next;
    final double[] tolerances;
    final double[] memory;
    final double[] verdict;
    final double[] record;
    final double[][] rates;
    final double[][] byproducts;

    private final StepKernels kernels;
    private final Lanes lanes;
    private final double[] stageTime;
    private final Call[] combinations;
    private final Surroundings surroundings;
    private final Call[] evaluations;
    private final Call judge;
    private final Call interpolant;

    RungeKutta(Scheme scheme, Surroundings surroundings) {
        this.surroundings = surroundings;
        kernels = scheme.steps;
        lanes = kernels.lanes;
        int stages = kernels.tableau.stages();
        clock = lanes.allocate(StepKernels.CLOCK_ROWS);
        state = lanes.allocate(kernels.size);
        next = lanes.allocate(kernels.size);
        tolerances = lanes.allocate(2 * kernels.size);
        memory = lanes.allocate(1);
        verdict = lanes.allocate(StepKernels.VERDICT_ROWS);
        record = lanes.allocate(Trajectory.recordSize(kernels.size, kernels.tableau.interpolantDegree()));
        stageTime = lanes.allocate(1);
        rates = new double[stages][];
        Arrays.setAll(rates, stage -> lanes.allocate(kernels.size));

        combinations = new Call[stages - 1];
        byproducts = new double[stages][lanes.at(Lanes.rows(scheme.equations.byproducts()), 0)];
        evaluations = new Call[stages];
        evaluations[0] = scheme.rates.bind(
                surroundings.shared, surroundings.fixed, surroundings.driving, clock, state, rates[0], byproducts[0]);
        for (int stage = 1; stage < stages; stage++) {
            combinations[stage - 1] = bind(kernels.stages.get(stage - 1), stageTime, next);
            evaluations[stage] = evaluations[0].rebind(
                    surroundings.shared,
                    surroundings.fixed,
                    surroundings.driving,
                    stageTime,
                    next,
                    rates[stage],
                    byproducts[stage]);
        }
        judge = bind(kernels.judge, next, tolerances, memory, verdict);
        interpolant = bind(kernels.interpolant, record);
    }

    private Call bind(Kernel kernel, double[]... rest) {
        List<double[]> ports = new ArrayList<>(List.of(clock, state));
        Collections.addAll(ports, rates);
        Collections.addAll(ports, rest);
        Call call = kernel.bind(ports.toArray(new double[0][]));
        call.prepare(Lanes.first(lanes.count()));
        return call;
    }

    /** Takes note of new shared and fixed values. */
    void prepare(int active) {
        evaluations[0].prepare(active);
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
        for (int stage = 1; stage < evaluations.length; stage++) {
            combinations[stage - 1].run(active);
            evaluate(stage, active);
        }
        judge.run(active);
    }

    /** Fills {@link #record}. */
    void interpolate(int accepted) {
        interpolant.run(accepted);
    }

    void commit(int accepted, int rejected) {
        lanes.advance(next, state, accepted, rejected);
        lanes.advance(rates[rates.length - 1], rates[0], accepted, rejected);
        lanes.advance(byproducts[rates.length - 1], byproducts[0], accepted, rejected);
    }

    /** The error that one equation is allowed in a step. */
    double allowance(int row, int lane) {
        return tolerances[lanes.at(kernels.size + row, lane)]
                + tolerances[lanes.at(row, lane)] * Math.abs(state[lanes.at(row, lane)])
                + Double.MIN_NORMAL;
    }

    /** The equation that did worst in the last attempt: the first to leave the finite numbers, or the least accurate. */
    int worstRow(int lane) {
        for (double[] stage : rates) {
            int row = firstNonFinite(stage, lane);
            if (row >= 0) {
                return row;
            }
        }
        int worst = Math.max(0, firstNonFinite(next, lane));
        double largest = 0;
        for (int row = 0; row < kernels.size; row++) {
            double error = 0;
            for (int stage = 0; stage < rates.length; stage++) {
                error += kernels.tableau.errorWeights()[stage] * rates[stage][lanes.at(row, lane)];
            }
            if (Math.abs(error) / allowance(row, lane) > largest) {
                largest = Math.abs(error) / allowance(row, lane);
                worst = row;
            }
        }
        return worst;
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
