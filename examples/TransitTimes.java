import static dev.costate.autodiff.Functions.constant;

import dev.costate.adjoint.Sensitivity;
import dev.costate.adjoint.SensitivityRun;
import dev.costate.ode.Direction;
import dev.costate.ode.Event;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Evolution;
import dev.costate.physics.fewbody.FewBody;
import dev.costate.physics.fewbody.Orbit;
import dev.costate.physics.fewbody.Units;
import java.util.List;
import java.util.Random;

/**
 * Weighs a planet that never transits, by how it shifts the transits of its neighbour near a 2:1 resonance.
 *
 * <p>{@code ./costate run examples/TransitTimes.java}
 */
public final class TransitTimes {
    private static final double TRUE_EARTH_MASSES = 40;
    private static final double NOISE_SECONDS = 30;

    private TransitTimes() {}

    public static void main(String[] args) {
        Units units = Units.named("iau");
        Simulation simulation = Evolution.of(m -> FewBody.nested(
                        units,
                        List.of(
                                Body.of("star", units.mass("1 Msun")),
                                Body.of("b", units.mass("5 Mearth")),
                                Body.of("c", m.parameter("mass", 10).times(units.size("Mearth")))),
                        List.of(
                                Orbit.withPeriod(constant(units.time("10 d")), constant(0.02))
                                        .meanAnomaly(-1),
                                Orbit.withPeriod(constant(units.time("20.5 d")), constant(0.03))
                                        .meanAnomaly(2))))
                // Seen from far along x, the planet is in mid-transit as its y rises through zero.
                .conditions(now ->
                        now.model().when("transit", now.pair(0, 1).separation().y(), Direction.UP))
                .until(units.time("795 d"))
                .tolerance(1e-10)
                .saving(Saving.ends())
                .simulation();
        var parameters = simulation.model().parameters();

        var noise = new Random(1);
        double[] observed = simulation.run(parameters.with("mass", TRUE_EARTH_MASSES)).get(0).events().stream()
                .mapToDouble(transit -> transit.time() + NOISE_SECONDS * noise.nextGaussian())
                .toArray();

        // Gauss-Newton, on the exact derivatives of the transit times.
        double mass = parameters.get("mass");
        double error = 0;
        for (int iteration = 0; iteration < 5; iteration++) {
            SensitivityRun run = Sensitivity.of(simulation, "mass")
                    .run(parameters.with("mass", mass))
                    .get(0);
            List<Event> transits = run.run().events();
            double pull = 0;
            double curvature = 0;
            for (int i = 0; i < observed.length; i++) {
                double slope = run.eventTimeDerivative(i, "mass");
                pull += slope * (observed[i] - transits.get(i).time());
                curvature += slope * slope;
            }
            mass += pull / curvature;
            error = NOISE_SECONDS / Math.sqrt(curvature);
        }

        System.out.println(observed.length + " transits give " + mass + " +- " + error + " Earth masses");
        if (!(Math.abs(mass - TRUE_EARTH_MASSES) < 4 * error && error < 1)) {
            throw new AssertionError("The mass was not recovered");
        }
    }
}
