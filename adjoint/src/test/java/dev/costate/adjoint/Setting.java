package dev.costate.adjoint;

import dev.costate.autodiff.KernelMode;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;

/** The ways in which a problem with a known answer is run: alone, and as copies in lanes on both kinds of code. */
enum Setting {
    ALONE(1, KernelMode.SCALAR),
    SCALAR_LANES(5, KernelMode.SCALAR),
    VECTOR_LANES(5, KernelMode.VECTOR);

    private final int copies;
    private final KernelMode mode;

    Setting(int copies, KernelMode mode) {
        this.copies = copies;
        this.mode = mode;
    }

    /** The given scenarios are the first runs, and their copies follow. */
    Simulation simulation(Model model, Scenarios scenarios, Span span) {
        return Simulation.of(model)
                .over(Scenarios.grid("copy", 0, 1, copies).times(scenarios), span)
                .solver(Solver.tsit5().tolerances(1e-10, 1e-12))
                .kernelMode(mode);
    }

    Gradient gradient(ModelBuilder builder, Cost cost, double start, double stop) {
        Model model = builder.build();
        return Objective.of(simulation(model, Scenarios.single(), Span.of(start, stop)), cost)
                .gradient(model.parameters());
    }
}
