package dev.costate.physics.spin.internal.batch;

import dev.costate.ode.Cluster;
import dev.costate.physics.spin.Approximant;
import dev.costate.physics.spin.Sample;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * Evolves a chunk of posterior samples from their orbital speeds. It is all that another process needs to do so.
 *
 * @param order the post-Newtonian order of the orbital angular momentum that the precession average starts from
 * @param withSpins whether that angular momentum has its spin terms
 */
public record SampleEvolution(Kind kind, double order, boolean withSpins) implements Serializable {
    /** The orbital speed at the innermost stable circular orbit of a hole without spin. */
    public static final double ISCO_SPEED = 1 / Math.sqrt(6);

    public static final double TOLERANCE = 1e-8;

    private static final double HYBRID_TOLERANCE = 1e-9;

    /** PESummary does not evolve spins that are both this small. */
    private static final double NEGLIGIBLE_SPIN = 1e-3;

    /** Where the samples go, and how. Resume files hold these names. */
    public enum Kind {
        INFINITY,
        HYBRID,
        ISCO
    }

    /** The name of the work in a resume file. If it changed, older files would no longer resume. */
    public String task() {
        return kind + " " + order + " " + withSpins;
    }

    /** Gives an {@link InspiralSolver}'s solution for each {@link InspiralProblem#row}. */
    public List<double[]> solve(List<double[]> rows, int threads) {
        List<InspiralProblem> problems =
                rows.stream().map(InspiralProblem::ofRow).toList();
        return switch (kind) {
            case INFINITY -> toInfinity(problems, threads);
            case HYBRID -> toInfinityHybrid(problems, threads);
            case ISCO -> toIsco(problems, threads);
        };
    }

    /** A worker that does {@link #solve} on one thread, for the processes of a cluster. */
    public Cluster.Worker<double[][], double[][]> worker() {
        return rows -> solve(List.of(rows), 1).toArray(double[][]::new);
    }

    private List<double[]> toInfinity(List<InspiralProblem> problems, int threads) {
        return InspiralSolvers.tiltsAtInfinity(order, withSpins).solve(problems, TOLERANCE, threads);
    }

    private static List<double[]> toIsco(List<InspiralProblem> problems, int threads) {
        List<InspiralProblem> inward = new ArrayList<>();
        for (InspiralProblem problem : problems) {
            Sample sample = problem.sample();
            boolean negligible = Math.max(sample.a1(), sample.a2()) <= NEGLIGIBLE_SPIN;
            inward.add(problem.until(negligible ? problem.from() : ISCO_SPEED));
        }
        return InspiralSolvers.orbitAveraged(Approximant.SPIN_TAYLOR_T5).solve(inward, TOLERANCE, threads);
    }

    private List<double[]> toInfinityHybrid(List<InspiralProblem> problems, int threads) {
        List<InspiralProblem> outward = problems.stream()
                .map(problem -> problem.until(Math.min(problem.from(), transitionSpeed(problem.sample()))))
                .toList();
        List<double[]> atTransition = InspiralSolvers.orbitAveraged(Approximant.SPIN_TAYLOR_T5_CORRECTED)
                .solve(outward, HYBRID_TOLERANCE, threads);
        List<InspiralProblem> onward = new ArrayList<>();
        for (int i = 0; i < outward.size(); i++) {
            double[] angles = atTransition.get(i);
            if (!InspiralSolver.failed(angles)) {
                Sample start = outward.get(i).sample();
                double[] binary = {start.mass1(), start.mass2(), start.a1(), start.a2(), angles[0], angles[1], angles[2]
                };
                onward.add(new InspiralProblem(binary, outward.get(i).to(), 0));
            }
        }
        Iterator<double[]> atInfinity = toInfinity(onward, threads).iterator();
        List<double[]> solutions = new ArrayList<>();
        for (double[] angles : atTransition) {
            solutions.add(InspiralSolver.failed(angles) ? angles : atInfinity.next());
        }
        return solutions;
    }

    /** The speed below which LALSuite's hybrid evolution averages over precession. */
    private static double transitionSpeed(Sample sample) {
        double q = Math.min(sample.mass1() / sample.mass2(), sample.mass2() / sample.mass1());
        return 0.06 - 0.05 * Math.pow(q, 2);
    }
}
