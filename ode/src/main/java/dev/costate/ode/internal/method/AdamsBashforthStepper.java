package dev.costate.ode.internal.method;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.step.StepWorkspace;
import dev.costate.ode.internal.step.Stepper;
import java.util.Arrays;

/**
 * The step of the Adams-Bashforth method of order 4, from one given node to a neighbour. It remembers the rates at every node that a
 * lane has been on, so it can go on from either end of those. Until there are four, it takes classical Runge-Kutta steps. All lanes
 * must have been on the same number of nodes.
 */
public final class AdamsBashforthStepper implements Stepper {
    public static final int ORDER = 4;

    /** The weights of the four rates of a classical Runge-Kutta step, in sixths. */
    private static final double[] SIXTHS = {1, 2, 2, 1};

    private final StepWorkspace workspace;
    private final Lanes lanes;
    private final int size;
    private final double[] nodes;

    /** For each lane, the rates at the nodes, one node after the other. */
    private final double[][] history;

    /** For each lane, how many nodes it has been on. */
    private final int[] visited;

    private final double[] stageTime;
    private final Call ratesAtStage;
    private final double[] meanRate;
    private final double[] weights = new double[ORDER];

    public AdamsBashforthStepper(StepWorkspace workspace, double[] nodes) {
        this.workspace = workspace;
        this.nodes = nodes;
        lanes = workspace.lanes;
        size = workspace.size;
        history = new double[lanes.count()][nodes.length * size];
        visited = new int[lanes.count()];
        stageTime = lanes.allocate(1);
        meanRate = lanes.allocate(size);
        ratesAtStage = workspace.bindRates(stageTime, workspace.next, workspace.nextRates, workspace.nextByproducts);
    }

    @Override
    public void prepare(int active) {
        Arrays.fill(visited, 0);
    }

    /** The lane has come to a new node, which is the start of the clock, and the workspace holds its rates there. */
    @Override
    public void restart(int lane) {
        lanes.read(workspace.rates, lane, history[lane], nodeAtStart(lane) * size, size);
        visited[lane]++;
    }

    private int nodeAtStart(int lane) {
        return Arrays.binarySearch(nodes, workspace.stepStart(lane));
    }

    @Override
    public void attempt(int active) {
        if (visited[Lanes.lowest(active)] < ORDER) {
            rungeKutta(active);
            return;
        }
        for (int set = active; set != 0; set &= set - 1) {
            adamsBashforth(Lanes.lowest(set));
        }
    }

    @Override
    public void commit(int accepted, int rejected) {
        lanes.advance(workspace.next, workspace.state, accepted, rejected);
    }

    private void rungeKutta(int active) {
        Arrays.fill(meanRate, 0);
        double[] rates = workspace.rates;
        for (int stage = 0; stage < SIXTHS.length; stage++) {
            for (int at = Lanes.ORIGIN; at < meanRate.length; at++) {
                meanRate[at] += rates[at] * SIXTHS[stage] / 6;
            }
            if (stage < SIXTHS.length - 1) {
                moveAlong(rates, stage < 2 ? 0.5 : 1, active);
                ratesAtStage.run(active);
                rates = workspace.nextRates;
            }
        }
        moveAlong(meanRate, 1, active);
    }

    /** Sets the next state and the stage's time to those after a fraction of the step, at these rates. */
    private void moveAlong(double[] rates, double fraction, int active) {
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double step = workspace.stepSize(lane);
            stageTime[lanes.at(0, lane)] =
                    fraction == 1 ? workspace.stepEnd(lane) : workspace.stepStart(lane) + step * fraction;
            for (int row = 0; row < size; row++) {
                int at = lanes.at(row, lane);
                workspace.next[at] = workspace.state[at] + step * (rates[at] * fraction);
            }
        }
    }

    private void adamsBashforth(int lane) {
        int from = nodeAtStart(lane);
        double step = workspace.stepSize(lane);
        int back = step > 0 ? -1 : 1;
        for (int k = 0; k < ORDER; k++) {
            weights[k] = weight(k, from, back, step);
        }
        for (int row = 0; row < size; row++) {
            double change = 0;
            for (int k = 0; k < ORDER; k++) {
                change += weights[k] * history[lane][(from + k * back) * size + row];
            }
            workspace.next[lanes.at(row, lane)] = workspace.state[lanes.at(row, lane)] + change;
        }
    }

    /** The integral over the step of the Lagrange cubic of the k-th node back, by the two-point Gauss rule, which is exact for it. */
    private double weight(int k, int from, int back, double step) {
        double atEarlyPoint = 1;
        double atLatePoint = 1;
        double denominator = 2;
        for (int other = 0; other < ORDER; other++) {
            if (other != k) {
                double toMiddle = nodes[from] - nodes[from + other * back] + step / 2;
                atEarlyPoint *= toMiddle - step / Math.sqrt(12);
                atLatePoint *= toMiddle + step / Math.sqrt(12);
                denominator *= nodes[from + k * back] - nodes[from + other * back];
            }
        }
        return step * (atEarlyPoint + atLatePoint) / denominator;
    }
}
