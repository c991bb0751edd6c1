package dev.costate.ode.internal.step;

import java.util.Arrays;

/** Numbers from which a solve can be taken up again. Each part hands over its fields in one order, both to save and to restore. */
public final class Snapshot {
    private double[] values = new double[0];
    private int next;
    private boolean restoring;

    /** Goes back to the first number. */
    public void open(boolean forRestoring) {
        next = 0;
        restoring = forRestoring;
    }

    public boolean isRestoring() {
        return restoring;
    }

    public double exchange(double value) {
        reserve(1);
        values[next] = restoring ? values[next] : value;
        return values[next++];
    }

    public long exchange(long value) {
        return (long) exchange((double) value);
    }

    public int exchange(int value) {
        return (int) exchange((double) value);
    }

    public boolean exchange(boolean value) {
        return exchange(value ? 1 : 0) == 1;
    }

    public void exchange(double[] array) {
        reserve(array.length);
        if (restoring) {
            System.arraycopy(values, next, array, 0, array.length);
        } else {
            System.arraycopy(array, 0, values, next, array.length);
        }
        next += array.length;
    }

    private void reserve(int count) {
        if (next + count > values.length) {
            values = Arrays.copyOf(values, next + count + next / 4);
        }
    }
}
