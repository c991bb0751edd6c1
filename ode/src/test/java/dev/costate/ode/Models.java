package dev.costate.ode;

/** Small models that several tests use. */
final class Models {
    private Models() {}

    /** The single equation x' = rate. */
    static Model scalar(double initial, String rate) {
        ModelBuilder m = Model.builder("scalar");
        m.rate(m.state("x", initial), rate);
        return m.build();
    }

    /** The same, starting from the scenario value x0. */
    static Model ensemble(String rate) {
        ModelBuilder m = Model.builder("ensemble");
        m.rate(m.state("x", m.scenario("x0")), rate);
        return m.build();
    }

    static Simulation tight(Model model, double start, double stop) {
        return Simulation.of(model)
                .over(Span.of(start, stop))
                .solver(Solver.tsit5().tolerances(1e-11, 1e-13));
    }
}
