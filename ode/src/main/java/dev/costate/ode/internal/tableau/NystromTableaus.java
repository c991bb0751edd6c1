package dev.costate.ode.internal.tableau;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The tableaus of the methods for forces that do not depend on velocities, all in Runge-Kutta-Nystrom form. */
public final class NystromTableaus {
    private NystromTableaus() {}

    public static Tableau rkn12() {
        var file = new CoefficientFile("rkn12");
        double[] inner = file.row("nodes");
        double[] nodes = Arrays.copyOf(inner, inner.length + 1);
        nodes[inner.length] = 1;
        List<Weights> stages = new ArrayList<>();
        for (double[] forces : file.rows("stage")) {
            stages.add(new Weights(new double[0], nodes[stages.size()], forces));
        }
        var solution = new Weights(file.row("velocity"), 1, file.row("position"));
        stages.add(solution);
        var error = new Weights(file.row("velocity-error"), 0, file.row("position-error"));
        return withInterpolant(12, new Tableau(nodes, stages, stages.size(), solution, error, 11, 0, List.of()));
    }

    public static Tableau leapfrog() {
        return splitting(2, new double[] {1}, new double[] {0.5, 0.5});
    }

    /** McLachlan and Atela, Nonlinearity 5 (1992) 541-562. */
    public static Tableau mcLachlanAtela5() {
        double[] drifts = {
            0.33983962583911,
            -0.08860133690302732,
            0.5858564768259621,
            -0.6030393565364919,
            0.3235807965546976,
            0.4423637942197495
        };
        double[] kicks = {
            0.11939002928756727,
            0.6989273703824752,
            -0.17131235827160077,
            0.40126950225135344,
            0.010705081848235983,
            -0.05897962549803116,
            0
        };
        return splitting(5, drifts, kicks);
    }

    /** Solution A of Yoshida, Physics Letters A 150 (1990) 262-268: seven leapfrog steps. */
    public static Tableau yoshida6() {
        double outer = 0.784513610477560;
        double middle = 0.235573213359357;
        double inner = -1.17767998417887;
        double[] drifts = {outer, middle, inner, 1 - 2 * (outer + middle + inner), inner, middle, outer};
        double[] kicks = new double[drifts.length + 1];
        for (int i = 0; i < drifts.length; i++) {
            kicks[i] += drifts[i] / 2;
            kicks[i + 1] += drifts[i] / 2;
        }
        return splitting(6, drifts, kicks);
    }

    /** Kicks and drifts in turn. A kick's effect on a later position grows with the time drifted since. */
    private static Tableau splitting(int order, double[] drifts, double[] kicks) {
        double[] nodes = new double[kicks.length];
        for (int stage = 1; stage < drifts.length; stage++) {
            nodes[stage] = nodes[stage - 1] + drifts[stage - 1];
        }
        nodes[drifts.length] = 1;
        List<Weights> stages = new ArrayList<>();
        for (int stage = 0; stage < kicks.length; stage++) {
            double node = nodes[stage];
            double[] forces = new double[stage];
            Arrays.setAll(forces, earlier -> kicks[earlier] * (node - nodes[earlier]));
            stages.add(new Weights(new double[0], node, forces));
        }
        var solution = new Weights(kicks, 1, stages.get(drifts.length).forces());
        return withInterpolant(order, new Tableau(nodes, stages, stages.size(), solution, null, order, 0, List.of()));
    }

    private static Tableau withInterpolant(int order, Tableau bare) {
        int interiorNodes = 2 * Math.max(0, (order - 4) / 2);
        return BootstrappedInterpolant.secondOrder(bare, interiorNodes);
    }
}
