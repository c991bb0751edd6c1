package dev.costate.ode.internal.hybrid.event;

import dev.costate.ode.internal.step.Snapshot;

/** Notices when the crossings of one root function in one lane accumulate, so that time can no longer advance. */
final class ZenoDetector {
    private static final int MOST_IN_A_ROW = 100;

    /**
     * Gaps this much shorter than an earlier one are on their way to zero. Rounding can sustain a bounce a little below
     * it.
     */
    private static final double VANISHING_GAP = 1e-7;

    /** Whether the last firing sent the guard back the way it came, and it has not been seen clear of zero since. */
    private boolean turnedBack;

    /** Whether the last firing brought the guard to rest. */
    private boolean broughtToRest;

    /** Whether the function has been clear of its edges since its last crossing, or inactive while the state slid. */
    private boolean wasClear;

    private double lastCrossing;
    private double longestGap;

    /**
     * How many crossings in a row have come after a vanishing gap, or without the function getting clear of its edge.
     */
    private int inARow;

    void reset(double start) {
        turnedBack = false;
        broughtToRest = false;
        wasClear = false;
        lastCrossing = start;
        longestGap = 0;
        inARow = 0;
    }

    void noteClear() {
        wasClear = true;
        turnedBack = false;
    }

    /** Takes note of what an instant has done to the motion of a guard at zero. */
    void noteEffectOnGuard(boolean isTurnedBack, boolean isBroughtToRest) {
        turnedBack = isTurnedBack;
        broughtToRest = isBroughtToRest;
    }

    /** Counts a crossing, and says whether it shows that time cannot advance. */
    boolean countCrossing(double time) {
        boolean stayedOnEdge = !wasClear;
        wasClear = false;
        double gap = Math.abs(time - lastCrossing);
        lastCrossing = time;
        longestGap = Math.max(longestGap, gap);
        boolean gapVanishes = gap <= VANISHING_GAP * longestGap;
        inARow = stayedOnEdge || gapVanishes ? inARow + 1 : 0;

        // A bounce too low to tell from rounding ends with the guard sinking through zero, where no event would catch
        // it.
        boolean sinks = stayedOnEdge && (turnedBack || (broughtToRest && gapVanishes));
        return inARow > MOST_IN_A_ROW || sinks;
    }

    /** Whether the last few crossings have come with next to no time between them. */
    boolean isAccumulating() {
        return inARow > 1;
    }

    void exchange(Snapshot snapshot) {
        turnedBack = snapshot.exchange(turnedBack);
        broughtToRest = snapshot.exchange(broughtToRest);
        wasClear = snapshot.exchange(wasClear);
        lastCrossing = snapshot.exchange(lastCrossing);
        longestGap = snapshot.exchange(longestGap);
        inARow = snapshot.exchange(inARow);
    }
}
