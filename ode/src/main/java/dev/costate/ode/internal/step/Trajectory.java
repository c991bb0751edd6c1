package dev.costate.ode.internal.step;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The interpolants of one run's steps. A step's record holds its start, the reciprocal of its size, and then a polynomial
 * for every equation, power by power. The polynomial's variable is the fraction of the step covered, less the centre.
 */
public final class Trajectory implements Serializable {
    private static final int HEADER = 2;

    private final int size;
    private final int degree;
    private final double centre;
    private final int recordSize;
    private double[] records = new double[0];
    private int steps;
    /** Where each step starts, and where the last ends. A search reads only these. */
    private double[] boundaries = new double[1];

    public Trajectory(int size, int degree, double centre) {
        this.centre = centre;
        this.size = size;
        this.degree = degree;
        recordSize = HEADER + size * (degree + 1);
    }

    /** The number of rows in a step's record. */
    public int recordSize() {
        return recordSize;
    }

    /** Variables that match the rows of a record. */
    public List<Expr> recordVariables() {
        List<Expr> record = new ArrayList<>(List.of(variable("start"), variable("reciprocal")));
        for (int power = 0; power <= degree; power++) {
            record.add(variable("coefficients", size));
        }
        return record;
    }

    /** The array of states at a time, from a record's variables. */
    public Expr interpolate(List<Expr> record, Expr time) {
        Expr fraction = time.minus(record.get(0)).times(record.get(1)).minus(centre);
        Expr sum = record.get(record.size() - 1);
        for (int i = record.size() - 2; i >= HEADER; i--) {
            sum = Nodes.fma(sum, fraction, record.get(i));
        }
        return sum;
    }

    /** One state at a time within the step, from a record's variables. It suits a graph that needs few of the states. */
    public Expr interpolate(List<Expr> record, Expr time, int row) {
        List<Expr> ofRow = new ArrayList<>(record.subList(0, HEADER));
        record.subList(HEADER, record.size()).forEach(coefficients -> ofRow.add(coefficients.get(row)));
        return interpolate(ofRow, time);
    }

    /** The value of a discrete state, from a record's variables. */
    public Expr constantTerm(List<Expr> record, int row) {
        return record.get(HEADER).get(row);
    }

    /** One row over a window of its step: its coefficients in the fraction of the window covered, from the constant up. */
    public List<Expr> overWindow(List<Expr> record, Expr start, Expr length, int row) {
        Expr origin = start.minus(record.get(0)).times(record.get(1)).minus(centre);
        Expr[] coefficients = new Expr[degree + 1];
        Arrays.setAll(coefficients, power -> record.get(HEADER + power).get(row));
        // Each pass of Horner's rule gives the next Taylor coefficient at the origin.
        for (int done = 0; done < degree; done++) {
            for (int power = degree - 1; power >= done; power--) {
                coefficients[power] = Nodes.fma(coefficients[power + 1], origin, coefficients[power]);
            }
        }
        Expr scale = length.times(record.get(1));
        Expr factor = scale;
        for (int power = 1; power <= degree; power++) {
            coefficients[power] = coefficients[power].times(factor);
            factor = factor.times(scale);
        }
        return List.of(coefficients);
    }

    /** Fills one lane of {@code states} from a record, at a time within its step. */
    public void evaluateLane(Lanes lanes, double[] record, int lane, double time, double[] states) {
        double fraction = (time - record[lanes.at(0, lane)]) * record[lanes.at(1, lane)];
        evaluateEach(lanes, record, fraction, states, lanes.at(0, lane), lanes.count());
    }

    /** Writes the slope of one lane's record for every equation, at a time within its step. */
    public void differentiateLane(Lanes lanes, double[] record, int lane, double time, double[] slopes, int offset) {
        double reciprocal = record[lanes.at(1, lane)];
        double fraction = (time - record[lanes.at(0, lane)]) * reciprocal - centre;
        for (int row = 0; row < size; row++) {
            double sum = 0;
            for (int power = degree; power >= 1; power--) {
                sum = sum * fraction + power * record[lanes.at(HEADER + power * size + row, lane)];
            }
            slopes[offset + row] = sum * reciprocal;
        }
    }

    /** Fills every lane of {@code states} from a record, at one fraction of its step. */
    public void evaluateAll(Lanes lanes, double[] record, double fraction, double[] states) {
        evaluateEach(lanes, record, fraction, states, Lanes.ORIGIN, 1);
    }

    private void evaluateEach(Lanes lanes, double[] record, double fraction, double[] states, int first, int stride) {
        for (int at = first; at < states.length; at += stride) {
            double sum = 0;
            for (int power = degree; power >= 0; power--) {
                sum = Math.fma(sum, fraction - centre, record[at + (HEADER + power * size) * lanes.count()]);
            }
            states[at] = sum;
        }
    }

    /** Forgets the steps and keeps the memory. */
    public void clear() {
        steps = 0;
    }

    public int steps() {
        return steps;
    }

    public long bytes() {
        return (long) Double.BYTES * steps * recordSize;
    }

    public void append(Lanes lanes, double[] record, int lane, double stepEnd) {
        if ((steps + 1L) * recordSize > records.length) {
            records = Arrays.copyOf(records, Math.multiplyExact(steps + steps / 2 + 1, recordSize));
            boundaries = Arrays.copyOf(boundaries, steps + steps / 2 + 2);
        }
        boundaries[steps] = record[lanes.at(0, lane)];
        lanes.read(record, lane, records, steps * recordSize, recordSize);
        steps++;
        boundaries[steps] = stepEnd;
    }

    /** Copies a step's record into a lane of an array, from a row on. */
    public void load(int step, Lanes lanes, double[] array, int firstRow, int lane) {
        lanes.write(records, step * recordSize, recordSize, array, firstRow, lane);
    }

    /** Where a step starts; for the one after the last, where the trajectory ends. */
    public double boundary(int step) {
        return boundaries[step];
    }

    /** 1 if time runs forward, or else -1. */
    public double direction() {
        return boundaries[1] < boundaries[0] ? -1 : 1;
    }

    /** The last step that starts before a time, found by walking back from a later one, but not past the first. */
    public int stepBefore(double time, int later, int first) {
        double direction = direction();
        int step = later;
        while (step > first && (time - boundaries[step]) * direction <= 0) {
            step--;
        }
        return step;
    }

    /** The last step that starts at or before a time. */
    public int stepAt(double time) {
        int low = 0;
        int high = steps - 1;
        while (low < high) {
            int middle = (low + high + 1) >>> 1;
            if ((time - boundary(middle)) * direction() >= 0) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return low;
    }

    /** Writes the first {@code count} states at a time within a step. */
    public void evaluate(int step, double time, double[] states, int offset, int count) {
        int record = step * recordSize;
        double fraction = (time - records[record]) * records[record + 1] - centre;
        for (int i = 0; i < count; i++) {
            double sum = 0;
            for (int power = degree; power >= 0; power--) {
                sum = Math.fma(sum, fraction, records[record + HEADER + power * size + i]);
            }
            states[offset + i] = sum;
        }
    }
}
