package dev.costate.ode.internal.solve;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.step.Stepper;
import dev.costate.ode.internal.step.Surroundings;
import dev.costate.ode.internal.step.Trajectory;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for solving blocks of scenarios from start to stop. */
public final class ForwardPass {
    private final ForwardKernels kernels;

    private final Lanes lanes;
    private final double[] scenarioValues;
    private final double[] startTime;
    private final Stepper stepper;
    private final Call initial;

    /** The parameters are read in place, so the caller may change them between blocks. */
    public ForwardPass(ForwardKernels kernels, double[] parameters) {
        this.kernels = kernels;

        lanes = kernels.lanes;
        scenarioValues = lanes.allocate(kernels.model.scenarioValues().size());
        startTime = lanes.allocate(1);
        stepper = kernels.scheme.newStepper(new Surroundings(parameters, scenarioValues, lanes.allocate(0)));
        initial = kernels.initial.bind(parameters, scenarioValues, startTime, stepper.state());
    }

    public Stepper stepper() {
        return stepper;
    }

    public double[] scenarioValues() {
        return scenarioValues;
    }

    public double[] startTime() {
        return startTime;
    }

    /** Puts consecutive scenarios in the first lanes, ready for their first step. */
    public void start(Simulation simulation, int firstRun, int count) {
        Arrays.fill(startTime, simulation.span().start());
        List<String> names = kernels.model.scenarioNames();
        for (int lane = 0; lane < count; lane++) {
            for (int row = 0; row < names.size(); row++) {
                scenarioValues[lanes.at(row, lane)] = simulation.scenarios().value(firstRun + lane, names.get(row));
            }
            stepper.progress(lane)
                    .reset(
                            simulation.solver(),
                            simulation.span().start(),
                            simulation.span().stop(simulation.scenarios(), firstRun + lane));
        }
        int active = Lanes.first(count);
        initial.prepare(active);
        initial.run(active);

        stepper.start(simulation.solver(), kernels.model.stateNames(), active);
        stepper.settle();
    }

    /**
     * Attempts a step in every running lane, and returns the lanes that moved.
     *
     * @param trajectories by lane, where to append the steps' interpolants; null if they are not needed
     */
    public int advance(Trajectory @Nullable [] trajectories) {
        int accepted = stepper.attempt();
        double[] records = trajectories == null ? null : stepper.interpolants();
        stepper.commit();
        stepper.settle();
        for (int set = accepted; set != 0 && trajectories != null && records != null; set &= set - 1) {
            int lane = Lanes.lowest(set);
            trajectories[lane].append(
                    lanes, records, lane, stepper.progress(lane).time());
        }
        return accepted;
    }
}
