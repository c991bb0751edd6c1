package dev.costate.training.internal.residual;

import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import dev.costate.training.internal.data.Observation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The first values of a fit's unknowns. */
public final class InitialGuess {
    private final Unknowns unknowns;
    private final Predictor predictor;
    private final double[] guess;
    /** The states at the end of the latest run that did not fail. */
    private final Map<String, Double> reached = new HashMap<>();

    private InitialGuess(Unknowns unknowns, Predictor predictor) {
        this.unknowns = unknowns;
        this.predictor = predictor;
        guess = new double[unknowns.count()];
    }

    /** The parameters as given, and the states from the data or from runs at those parameters. */
    public static double[] of(Unknowns unknowns, Predictor predictor, Parameters start) {
        var initial = new InitialGuess(unknowns, predictor);
        for (int i = 0; i < unknowns.parameters.size(); i++) {
            initial.guess[i] = start.get(unknowns.parameters.get(i).name());
        }
        if (!unknowns.states.isEmpty()) {
            initial.guessStates();
        }
        return initial.guess;
    }

    private void guessStates() {
        boolean beginsExperiment = true;
        for (ShootingSegment segment : unknowns.segments) {
            if (beginsExperiment) {
                // A run of no length gives the model's own initial values.
                advance(new ShootingSegment(
                        segment.experiment(), segment.start(), segment.start(), List.of(), Map.of(), true));
            }
            segment.unknowns().forEach((state, index) -> guess[index] = guessState(segment, state));
            if (!segment.isLast()) {
                advance(segment);
            }
            beginsExperiment = segment.isLast();
        }
    }

    /** A state starts from its first measurement, if that is at the segment's start, and else from where the run has come to. */
    private double guessState(ShootingSegment segment, String state) {
        for (Observation seen : segment.observations()) {
            if (seen.output().equals(state) && seen.time() == segment.start()) {
                return seen.value();
            }
        }
        return reached.getOrDefault(state, 0.0);
    }

    private void advance(ShootingSegment segment) {
        Run run = predictor
                .solve(List.of(new Predictor.Shot(segment, guess, new double[0])))
                .get(0);
        if (run.status() != Status.FAILED) {
            unknowns.states.forEach(state -> reached.put(state, run.finalValue(state)));
        }
    }
}
