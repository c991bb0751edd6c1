package dev.costate.ode.internal.hybrid;

import dev.costate.ode.internal.step.Snapshot;

/** Notices when one watch's crossings pile up in one lane, so that time can no longer advance. */
final class Pileup {
    private static final int MOST_IN_A_ROW = 100;

    /** Gaps this much shorter than an earlier one are on their way to zero. Rounding can sustain a bounce a little below it. */
    private static final double SHRUNK = 1e-7;

    /** Whether the last firing sent the guard back the way it came, and it has not yet been seen to get clear. */
    boolean turnedBack;
    /** Whether the last firing brought the guard to a standstill. */
    boolean halted;

    private double last;
    private double longestGap;
    private int inARow;

    void reset(double start) {
        turnedBack = false;
        halted = false;
        last = start;
        longestGap = 0;
        inARow = 0;
    }

    /** Notes a crossing, and tells whether it is one too many. */
    boolean overflows(double time, boolean cleared) {
        double gap = Math.abs(time - last);
        last = time;
        longestGap = Math.max(longestGap, gap);
        inARow = !cleared || gap <= SHRUNK * longestGap ? inARow + 1 : 0;
        return inARow > MOST_IN_A_ROW || (!cleared && (turnedBack || (halted && gap <= SHRUNK * longestGap)));
    }

    void exchange(Snapshot snapshot) {
        turnedBack = snapshot.exchange(turnedBack);
        halted = snapshot.exchange(halted);
        last = snapshot.exchange(last);
        longestGap = snapshot.exchange(longestGap);
        inARow = snapshot.exchange(inARow);
    }
}
