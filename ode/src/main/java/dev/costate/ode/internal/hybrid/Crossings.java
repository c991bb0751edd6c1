package dev.costate.ode.internal.hybrid;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Direction;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;
import dev.costate.ode.internal.step.Stepper;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each watch of each lane in its cell through an instant: flips modes, fires events, and follows up what that
 * changes for the other watches.
 *
 * <p>An event also fires when a mode or a discrete state carries its guard across zero, but not when a continuous state
 * that it reads is reset. It fires at most once in an instant.
 */
final class Crossings {
    /** By lane and watch. */
    final double[][] cells;

    final Pileup[][] pileups;

    private final HybridKernels kernels;
    private final Watch[] watches;
    private final Lanes lanes;
    private final Stepper stepper;
    private final double[] state;
    private final double[] before;
    private final Effects effects;

    private final Call observe;
    private final double[] observed;

    /** By lane, each watch's argument as last seen in this instant. */
    private final double[][] seen;

    /** By lane and watch, the way in which it crossed in this instant: 1, -1, or 0 if it did not. */
    private final double[][] crossed;

    /** The arguments and then their slopes, as the lane arrived. */
    private final double[] arrival;

    private final boolean[] waiting;
    private final boolean[] carriedOver;

    /** The array {@code before} holds each lane's state as its instant began. */
    Crossings(
            HybridKernels kernels,
            Stepper stepper,
            Effects effects,
            double[] parameters,
            double[] scenarioValues,
            double[] before) {
        this.kernels = kernels;
        this.stepper = stepper;
        this.effects = effects;

        this.before = before;
        watches = kernels.system.watches.toArray(new Watch[0]);
        lanes = kernels.lanes;
        state = stepper.state();
        observed = lanes.allocate(2 * watches.length);
        observe = kernels.atState.bind(parameters, scenarioValues, effects.now, state, observed);
        cells = new double[lanes.count()][watches.length];
        seen = new double[lanes.count()][watches.length];
        crossed = new double[lanes.count()][watches.length];
        pileups = new Pileup[lanes.count()][watches.length];
        for (Pileup[] ofLane : pileups) {
            Arrays.setAll(ofLane, w -> new Pileup());
        }
        arrival = new double[2 * watches.length];
        waiting = new boolean[watches.length];
        carriedOver = new boolean[watches.length];
    }

    void prepare(int active) {
        observe.prepare(active);
    }

    void exchange(Snapshot snapshot) {
        for (int lane = 0; lane < cells.length; lane++) {
            snapshot.exchange(cells[lane]);
            for (Pileup pileup : pileups[lane]) {
                pileup.exchange(snapshot);
            }
        }
    }

    /** Gives a lane its first cells. An event whose guard starts at zero does not fire there. */
    void start(int lane) {
        Arrays.fill(seen[lane], Double.NaN);
        Arrays.fill(crossed[lane], 0);
        for (int w = 0; w < watches.length; w++) {
            pileups[lane][w].reset(effects.time(lane));
            assign(lane, w, Double.NaN);
        }
        followUp(lane);
    }

    /** Takes a lane that has reached an instant into the cells that the scanner found, or null if it found none. */
    void arrive(int lane, @Nullable Scanner found, boolean moved) {
        observe.run(1 << lane);
        lanes.read(observed, lane, arrival, 0, arrival.length);
        System.arraycopy(arrival, 0, seen[lane], 0, watches.length);
        Arrays.fill(crossed[lane], 0);
        for (int w = 0; w < watches.length; w++) {
            if (watches[w].isTime()) {
                assign(lane, w, cellOf(lane, w));
            }
            waiting[w] = found != null && !watches[w].isTime() && !Partition.same(found.entered[w], cells[lane][w]);
        }
        followUp(lane);
        boolean open = false;
        for (int w = 0; found != null && w < watches.length; w++) {
            if (!waiting[w]) {
                continue;
            }
            waiting[w] = false;
            // A crossing that the earlier ones left undisturbed has its own timing. Otherwise it shares theirs.
            boolean undisturbed = value(lane, w) == arrival[w] && slope(lane, w) == arrival[watches.length + w];
            if (hasTiming(lane, w, found, moved)
                    && (undisturbed || !open)
                    && effects.contexts[lane].stopReason() == null) {
                if (open) {
                    effects.leave(lane);
                }
                effects.enter(lane, w);
                open = true;
            }
            cross(lane, w, found.entered[w]);
            followUp(lane);
        }
        if (open && effects.contexts[lane].stopReason() == null) {
            effects.leave(lane);
        }
        for (int w = 0; found != null && w < watches.length; w++) {
            if (crossed[lane][w] != 0) {
                chooseSide(lane, w);
            }
        }
    }

    /** Leaving an edge on which the lane was put, or resting, is no crossing whose time could move. */
    private boolean hasTiming(int lane, int w, Scanner found, boolean moved) {
        boolean fromPoint =
                watches[w].cells().edge(cells[lane][w]) == watches[w].cells().edge(cells[lane][w] + 1);
        return !Double.isNaN(cells[lane][w] + found.entered[w])
                && (moved || !fromPoint)
                && (found.cleared[w] || slope(lane, w) != 0);
    }

    /** Whether a watch's entering this cell would change anything but the list of events. */
    boolean matters(int lane, int w, double cell) {
        return !Partition.same(cell, cells[lane][w])
                && (!watches[w].isEvent() || (fires(lane, w, cell) && rule(w).hasEffect()));
    }

    /** Moves a watch to another cell, and fires its event if that is due. */
    void cross(int lane, int w, double cell) {
        boolean fires = watches[w].isEvent() && fires(lane, w, cell);
        crossed[lane][w] = watches[w].isEvent() && cell * cells[lane][w] < 0 ? cell : 0;
        assign(lane, w, cell);
        if (fires) {
            effects.fire(lane, rule(w).name());
            if (rule(w).hasEffect()) {
                effects.apply(watches[w].rule(), 1 << lane);
            }
        }
    }

    private boolean fires(int lane, int w, double cell) {
        Direction direction = ((Cause.Crossing) rule(w).cause()).direction();
        return cell * cells[lane][w] < 0 && direction != (cell > 0 ? Direction.DOWN : Direction.UP);
    }

    /** After a change of state, moves each watch whose argument has jumped, and fires the events that this sets off. */
    void followUp(int lane) {
        for (int due = 0; due >= 0; ) {
            while (flipModes(lane)) {
                // A mode's new value may move the arguments of later switches.
            }
            for (int w = 0; w < watches.length; w++) {
                if (watches[w].isEvent() && !waiting[w] && hasJumped(lane, w)) {
                    placeGuard(lane, w);
                }
            }
            due = -1;
            for (int w = watches.length - 1; w >= 0; w--) {
                due = carriedOver[w] ? w : due;
            }
            if (due >= 0) {
                carriedOver[due] = false;
                cross(lane, due, -cells[lane][due]);
                // Its side is read from the guard again, once it has had its effect.
                seen[lane][due] = Double.NaN;
                crossed[lane][due] = Double.NaN;
            }
        }
    }

    private boolean flipModes(int lane) {
        observe.run(1 << lane);
        boolean flipped = false;
        for (int w = 0; w < watches.length; w++) {
            if (!watches[w].isEvent() && hasJumped(lane, w)) {
                waiting[w] = false;
                flipped |= !Partition.same(cellOf(lane, w), cells[lane][w]);
                assign(lane, w, cellOf(lane, w));
            }
        }
        return flipped;
    }

    private boolean hasJumped(int lane, int w) {
        boolean jumped = !Partition.same(value(lane, w), seen[lane][w]);
        seen[lane][w] = value(lane, w);
        return jumped;
    }

    private void placeGuard(int lane, int w) {
        double cell = cellOf(lane, w);
        boolean mayFire = crossed[lane][w] == 0;
        for (int row : kernels.continuousInputs[w]) {
            mayFire &= state[lanes.at(row, lane)] == before[lanes.at(row, lane)];
        }
        // Like a moving guard, one that jumps to exactly zero has crossed.
        carriedOver[w] = mayFire && fires(lane, w, cell == 0 ? -cells[lane][w] : cell);
        if (!carriedOver[w]) {
            double heading = heading(lane, w);
            assign(
                    lane,
                    w,
                    cell != 0 ? cell : heading != 0 ? heading : Math.abs(cells[lane][w]) == 1 ? cells[lane][w] : 0);
        }
        pileups[lane][w].turnedBack = false;
        pileups[lane][w].halted = false;
    }

    /** A guard that is still at zero after its event goes on to the side that it is heading for. Rounding cannot tell which. */
    private void chooseSide(int lane, int w) {
        double way = crossed[lane][w];
        double reach = Simultaneity.ofCrossings(
                effects.time(lane), stepper.progress(lane).start());
        if (!Double.isNaN(way)
                && Math.abs(value(lane, w)) <= 2 * Math.abs(arrival[w]) + reach * Math.abs(slope(lane, w))) {
            double heading = heading(lane, w);
            boolean halted = heading == 0 && arrival[watches.length + w] != 0;
            boolean turned = heading == -way && slope(lane, w) != arrival[watches.length + w];
            assign(lane, w, turned || halted ? -way : way);
            pileups[lane][w].turnedBack = turned;
            pileups[lane][w].halted = halted;
        }
    }

    private void assign(int lane, int w, double cell) {
        cells[lane][w] = cell;
        if (!watches[w].isEvent()) {
            state[lanes.at(watches[w].modeRow(), lane)] = Double.isFinite(cell) ? cell : -1;
        }
    }

    /** A switch on time takes the cell that lies ahead. */
    private double cellOf(int lane, int w) {
        Progress progress = stepper.progress(lane);
        double ahead = watches[w].isTime()
                ? progress.direction() * Simultaneity.ofTicks(effects.time(lane), progress.start())
                : 0;
        return watches[w].cells().cellOf(value(lane, w) + ahead);
    }

    private double heading(int lane, int w) {
        double slope = slope(lane, w) * stepper.progress(lane).direction();
        return slope > 0 ? 1 : slope < 0 ? -1 : 0;
    }

    private double value(int lane, int w) {
        return observed[lanes.at(w, lane)];
    }

    private double slope(int lane, int w) {
        return observed[lanes.at(watches.length + w, lane)];
    }

    private Rule rule(int w) {
        return kernels.system.rules.get(watches[w].rule());
    }
}
