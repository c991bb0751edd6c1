package dev.costate.training;

/** Adam (Kingma and Ba, arXiv:1412.6980). Choose it first, from random weights: it copes with a rough cost. */
public final class Adam implements Stage {
    private final double rate;
    private final int iterations;

    private Adam(double rate, int iterations) {
        if (!(rate > 0 && Double.isFinite(rate))) {
            throw new IllegalArgumentException("the learning rate must be a positive number, not " + rate);
        }
        this.rate = rate;
        this.iterations = Stages.checkedIterations(iterations);
    }

    /** With 100 iterations. The rate is about how far a parameter moves in one. */
    public static Adam rate(double rate) {
        return new Adam(rate, 100);
    }

    public Adam iterations(int iterations) {
        return new Adam(rate, iterations);
    }

    public double rate() {
        return rate;
    }

    @Override
    public int iterations() {
        return iterations;
    }

    @Override
    public String name() {
        return "adam";
    }
}
