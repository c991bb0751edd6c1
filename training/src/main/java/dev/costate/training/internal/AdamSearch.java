package dev.costate.training.internal;

import dev.costate.ode.SolveException;
import java.util.Arrays;

/** Adam with its authors' constants, projected onto the bounds. A step into a failed solve is halved until it works. */
public final class AdamSearch implements Search {
    private static final double MEAN_DECAY = 0.9;
    private static final double SQUARE_DECAY = 0.999;
    private static final double EPSILON = 1e-8;
    private static final int MOST_HALVINGS = 20;

    private final Landscape landscape;
    private final Box box;
    private final double rate;
    private final double[] mean;
    private final double[] meanSquare;
    private int steps;

    public AdamSearch(Landscape landscape, Box box, double rate) {
        this.landscape = landscape;
        this.box = box;
        this.rate = rate;
        mean = new double[box.size()];
        meanSquare = new double[box.size()];
    }

    @Override
    public Point step(Point current) {
        steps++;
        double meanBias = 1 - Math.pow(MEAN_DECAY, steps);
        double squareBias = 1 - Math.pow(SQUARE_DECAY, steps);
        double[] direction = new double[mean.length];
        for (int i = 0; i < direction.length; i++) {
            double slope = current.gradient()[i];
            mean[i] = MEAN_DECAY * mean[i] + (1 - MEAN_DECAY) * slope;
            meanSquare[i] = SQUARE_DECAY * meanSquare[i] + (1 - SQUARE_DECAY) * slope * slope;
            direction[i] = -mean[i] / meanBias / (Math.sqrt(meanSquare[i] / squareBias) + EPSILON);
        }
        for (int halvings = 0; ; halvings++) {
            try {
                return landscape.at(box.move(current.x(), Math.scalb(rate, -halvings), direction));
            } catch (SolveException failure) {
                if (halvings == MOST_HALVINGS) {
                    throw new Blocked(failure);
                }
                // Momentum would carry the next step into the same failure.
                Arrays.fill(mean, 0);
            }
        }
    }
}
