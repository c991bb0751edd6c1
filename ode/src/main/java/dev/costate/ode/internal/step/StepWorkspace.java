package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.CallGroup;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.util.Arrays;

/** One thread's arrays for a step of any method, which a stepper and its driver share. Each has a row for every equation, unless it says otherwise. */
public final class StepWorkspace {
    /** The controller forgets how far below this binary logarithm an error was. */
    public static final double SMALLEST_LOG_ERROR = Math.log(1e-4) / Math.log(2);

    private static final int START = 0;
    private static final int END = 1;
    private static final int SIZE = 2;

    private static final int LOG_ERROR = 0;
    private static final int SQUARED_ERROR = 1;
    private static final int FACTOR = 2;

    public final Equations equations;
    public final Lanes lanes;

    /** The number of equations. */
    public final int size;

    /** Three rows: the start of the step, its end, and its signed size. */
    public final double[] clock;

    /** The state at the start of the step, with its rates and their byproducts. */
    public final double[] state;

    public final double[] rates;
    public final double[] byproducts;

    /** The state at the end of the attempt, with its rates and their byproducts. Between steps they are scratch space. */
    public final double[] next;

    public final double[] nextRates;
    public final double[] nextByproducts;

    /** The relative tolerance of each equation, and then the absolute one. */
    public final double[] tolerances;

    /**
     * Three rows about the attempt: the binary logarithm of its error, the square of that error, and the factor by which the step
     * should grow. The error is in units of the tolerance.
     */
    public final double[] errorControl;

    /** One row: the binary logarithm of the last accepted step's error. */
    public final double[] lastLogError;

    /** The interpolant of the attempt, as a {@link Trajectory} stores it. */
    public final double[] record;

    /** The sequences of calls that make up a step. */
    public final CallGroup calls = new CallGroup();

    final EquationInputs equationInputs;

    private final Bindings inputs;
    private final Call atStart;

    public StepWorkspace(RateKernel rateKernel, EquationInputs equationInputs, int recordRows) {
        this.equationInputs = equationInputs;
        equations = rateKernel.equations;
        lanes = rateKernel.lanes;
        size = equations.size();
        clock = lanes.allocate(3);
        state = lanes.allocate(size);
        rates = lanes.allocate(size);
        byproducts = lanes.allocate(Lanes.rows(equations.byproducts()));
        next = lanes.allocate(size);
        nextRates = lanes.allocate(size);
        nextByproducts = byproducts.clone();
        tolerances = lanes.allocate(2 * size);
        errorControl = lanes.allocate(3);
        lastLogError = lanes.allocate(1);
        record = lanes.allocate(recordRows);
        inputs = Bindings.of(Ports.SHARED, equationInputs.shared())
                .with(Ports.FIXED, equationInputs.fixed())
                .with(Ports.DRIVING, equationInputs.driving());
        atStart = rateKernel.kernel.bind(
                inputsAtStart().with(Ports.RATES, rates).with(RateKernel.BYPRODUCTS, byproducts));
    }

    /** The ports of {@link Equations#kernel}, bound to the start of the step. */
    public Bindings inputsAtStart() {
        return inputs.with(Ports.TIME, clock).with(Ports.STATE, state);
    }

    /** A call of the rates on other arrays. It needs no preparation. */
    public Call bindRates(double[] time, double[] point, double[] ratesThere, double[] byproductsThere) {
        return atStart.rebind(inputs.with(Ports.TIME, time)
                .with(Ports.STATE, point)
                .with(Ports.RATES, ratesThere)
                .with(RateKernel.BYPRODUCTS, byproductsThere));
    }

    /** Takes note of new shared and fixed values. */
    public void prepare(int active) {
        atStart.prepare(active);
    }

    /** Computes the rates and byproducts at the start of the step. */
    public void evaluateStart(int active) {
        atStart.run(active);
    }

    public void setClock(int lane, double start, double end) {
        clock[lanes.at(START, lane)] = start;
        clock[lanes.at(END, lane)] = end;
        clock[lanes.at(SIZE, lane)] = end - start;
    }

    public double stepStart(int lane) {
        return clock[lanes.at(START, lane)];
    }

    public double stepEnd(int lane) {
        return clock[lanes.at(END, lane)];
    }

    public double stepSize(int lane) {
        return clock[lanes.at(SIZE, lane)];
    }

    /** It is NaN if the attempt left the finite numbers. */
    double squaredError(int lane) {
        return errorControl[lanes.at(SQUARED_ERROR, lane)];
    }

    double growthFactor(int lane) {
        return errorControl[lanes.at(FACTOR, lane)];
    }

    /** Keeps an accepted step's error for the controller. */
    void rememberError(int lane) {
        lastLogError[lanes.at(0, lane)] = errorControl[lanes.at(LOG_ERROR, lane)];
    }

    /** Sets the tolerances of one equation in every lane. */
    void setTolerances(int row, double relative, double absolute) {
        Arrays.fill(tolerances, lanes.at(row, 0), lanes.at(row + 1, 0), relative);
        Arrays.fill(tolerances, lanes.at(size + row, 0), lanes.at(size + row + 1, 0), absolute);
    }

    void scaleAbsoluteTolerance(int row, int lane, double factor) {
        tolerances[lanes.at(size + row, lane)] *= factor;
    }

    /** The error that one equation is allowed in a step from the present state. */
    double allowedError(int row, int lane) {
        return allowedError(row, lane, Math.abs(state[lanes.at(row, lane)]));
    }

    /** The error that one equation is allowed where its value has this magnitude. */
    double allowedError(int row, int lane, double magnitude) {
        return tolerances[lanes.at(size + row, lane)] + tolerances[lanes.at(row, lane)] * magnitude + Double.MIN_NORMAL;
    }

    /** The first row of a lane that is infinite or NaN, or -1. */
    int firstNonFinite(double[] array, int lane) {
        for (int row = 0; row < size; row++) {
            if (!Double.isFinite(array[lanes.at(row, lane)])) {
                return row;
            }
        }
        return -1;
    }

    /** Saves or restores what the next steps depend on. */
    void exchange(Snapshot snapshot) {
        snapshot.exchange(state);
        snapshot.exchange(rates);
        snapshot.exchange(byproducts);
        snapshot.exchange(lastLogError);
    }
}
