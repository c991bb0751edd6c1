package dev.costate.ode.internal.linear;

import java.io.Serializable;

/**
 * The form of a square matrix: a constant on the diagonal, plus entries at fixed places whose values change. Entries at the
 * same place add up.
 *
 * @param rows for each entry, its row
 * @param columns for each entry, its column
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record MatrixPattern(int size, double diagonal, int[] rows, int[] columns) implements Serializable {
    public int entries() {
        return rows.length;
    }

    MatrixPattern transposed() {
        return new MatrixPattern(size, diagonal, /* rows= */ columns, /* columns= */ rows);
    }
}
