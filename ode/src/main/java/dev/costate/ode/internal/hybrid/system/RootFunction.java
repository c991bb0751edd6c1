package dev.costate.ode.internal.hybrid.system;

import dev.costate.autodiff.Expr;

/**
 * A quantity whose passage from one region to another must be located: a switch's argument, or an event's guard. It is
 * also known as a zero-crossing function, but here the edges between regions need not lie at zero, as those of floor do
 * not.
 *
 * @param expression its value, in terms of the system's rows and the time
 * @param partition its regions
 * @param source what the user wrote: the switch, or the guard
 * @param modeRow for all but events, the row of the mode that holds its region during a step; else -1
 * @param rule for an event, its index among the model's rules; else -1
 * @param timed whether derivatives take in how the time of its crossing moves
 */
public record RootFunction(
        Kind kind, Expr expression, Partition partition, Expr source, int modeRow, int rule, boolean timed) {
    /** In place of a region, for a root function that is not followed at present. */
    public static final double INACTIVE = Double.MAX_VALUE;

    /** The mode of a switch whose argument is NaN. It makes every comparison false. */
    public static final double UNDEFINED_MODE = -2;

    /** What a crossing does. */
    public enum Kind {
        /** A rule may fire. */
        EVENT,
        /** The rates may jump. */
        SWITCH,
        /** The rates are continuous, and only their slopes jump. */
        KINK,
        /** A switch or kink on time itself, whose edges a step can aim at. */
        TIME,
        /**
         * A sliding motion ends. The value is the share of the upper side in the rates, and the mode is 1 while it
         * lasts.
         */
        SLIDING_EXIT
    }

    /** The root function of the event that is the model's rule with this index. */
    public static RootFunction ofEvent(Expr guard, Expr guardAsWritten, int rule) {
        return new RootFunction(Kind.EVENT, guard, Partition.SIGNS, guardAsWritten, -1, rule, true);
    }

    public boolean isEvent() {
        return kind == Kind.EVENT;
    }

    public boolean isSwitch() {
        return kind == Kind.SWITCH;
    }

    public boolean isKink() {
        return kind == Kind.KINK;
    }

    public boolean isTime() {
        return kind == Kind.TIME;
    }

    public boolean isSlidingExit() {
        return kind == Kind.SLIDING_EXIT;
    }

    /** Whether its regions are the signs -1, 0 and 1, and not the integers or a table's. */
    public boolean isSigned() {
        return partition.equals(Partition.SIGNS);
    }

    /** The lower end of a region, which is the upper end of the one before. */
    public double edge(double region) {
        return partition.edge(region);
    }

    /** The region across the upper edge of a region, passing over the single point between the signs. */
    public double above(double region) {
        return isSigned() ? 1 : region + 1;
    }

    /** The region across the lower edge of a region, passing over the single point between the signs. */
    public double below(double region) {
        return isSigned() ? -1 : region - 1;
    }
}
