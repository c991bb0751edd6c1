package dev.costate.physics.fewbody.internal.file;

import dev.costate.formats.Node;
import dev.costate.ode.Saving;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Condition;
import dev.costate.physics.fewbody.Conditions;
import dev.costate.physics.fewbody.Evolution;
import dev.costate.physics.fewbody.FewBody;
import dev.costate.physics.fewbody.Force;
import dev.costate.physics.fewbody.internal.key.FileSection;
import dev.costate.physics.fewbody.internal.key.FileValues;
import dev.costate.physics.internal.Calculus;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A whole system file, checked and turned into a run. */
public final class RunSetup {
    private static final int NEWEST_VERSION = 10_100;
    private static final double DEFAULT_DURATION = 1e5;
    private static final int DEFAULT_POINTS = 4001;
    private static final int MOST_SAVED_NUMBERS = 20_000_000;

    /** About how many signals are saved for each body at each time. */
    private static final int NUMBERS_PER_BODY = 20;

    public final Evolution evolution;
    public final List<String> warnings;
    public final Map<String, String> orbitColors;

    private final FileOutline outline;
    private final FileSection general;

    /** The number of saved points replaces what the file asks for, unless it is 0. */
    public RunSetup(Node root, Path folder, String defaultName, int points) {
        outline = new FileOutline(root);
        general = outline.general;
        warnings = outline.warnings;
        if (general.number("version", 0) > NEWEST_VERSION) {
            throw general.error("version", "versions up to " + NEWEST_VERSION + " can be read, and this file is newer");
        }
        var initial = new InitialConditions(outline, folder);
        orbitColors = initial.orbitColors;
        double start = general.number("tbegin", 0);
        double stop = general.number(
                "tend",
                general.has("dt") ? start + general.number("dt") * general.number("nstep", 1) : DEFAULT_DURATION);
        initial.objects.stream()
                .flatMap(object -> object.warnings().stream())
                .distinct()
                .forEach(warnings::add);
        for (ObjectSection object : initial.objects) {
            if (!object.covers(start) || !object.covers(stop)) {
                warnings.add(object.section.table.place() + ": the run goes beyond the table of '" + object.name
                        + "', where its end values are held");
            }
        }
        Evolution run = Evolution.of(model -> initial.system(model.time()))
                .named(general.text("name", defaultName).strip())
                .until(stop)
                .forces(forces(root).toArray(Force[]::new))
                .conditions(conditions().toArray(Condition[]::new));
        run = outline.type.secular() ? run.averaged() : run;
        evolution = withStepControl(points > 0 ? run.savingPoints(points) : withSaving(run, Math.abs(stop - start)));
        check(general.placed(evolution::system));
    }

    private List<Force> forces(Node root) {
        Node gwave = root.find("gwave");
        FlagSet coupling = couplingFlags(gwave);
        if ((!coupling.names().isEmpty() || outline.flags.any("PNQ")) && !outline.type.paired()) {
            String cause = " needs two binaries, as in type = 'gw' or '2+2'";
            throw gwave == null ? general.entry("flags").error("the flag PNQ" + cause) : gwave.error("[gwave]" + cause);
        }
        List<Force> forces = new ArrayList<>(FlaggedForces.of(outline.flags, coupling, outline.type));
        Node waves = root.find("gw");
        if (waves != null) {
            FileValues.elements(waves).forEach(wave -> forces.add(WaveSections.passing(wave, general)));
        }
        return forces;
    }

    /** The flags that say how two binaries act on each other. Without a table, the type "gw" turns their waves on. */
    private FlagSet couplingFlags(@Nullable Node gwave) {
        if (gwave != null) {
            return WaveSections.flags(new FileSection(gwave, "other: flags comment", general.scales));
        }
        return new FlagSet(general.text("type", "").equals("gw") ? Set.of("USE") : Set.of());
    }

    private List<Condition> conditions() {
        int count = outline.objects.size();
        List<Condition> conditions = new ArrayList<>(
                List.of(outline.flags.any("CD") ? Conditions.deformedCollision() : Conditions.collision()));
        if (general.has("cutoff")) {
            conditions.add(Conditions.cutoff(general.numbers("cutoff", 1, count - 1)));
        }
        if (general.has("interact")) {
            conditions.addAll(interactions(count));
        }
        return conditions;
    }

    /** The key {@code interact} is one distance, or one for each pair in order, or a matrix of all bodies. */
    private List<Condition> interactions(int count) {
        boolean matrix = FileValues.elements(general.entry("interact")).stream().anyMatch(Node::isList);
        double[] distances = matrix
                ? general.numbers("interact", count * count)
                : general.numbers("interact", 1, count * (count - 1) / 2);
        List<Condition> interactions = new ArrayList<>();
        for (int first = 0; first < count; first++) {
            for (int second = first + 1; second < count; second++) {
                double distance = matrix
                        ? Math.max(distances[first * count + second], distances[second * count + first])
                        : distances[interactions.size() % distances.length];
                interactions.add(interaction(first, second, distance));
            }
        }
        return interactions;
    }

    private Condition interaction(int first, int second, double distance) {
        return general.placed(() -> Conditions.interaction(first, second, distance));
    }

    private Evolution withSaving(Evolution run, double duration) {
        int most = MOST_SAVED_NUMBERS / (NUMBERS_PER_BODY * outline.objects.size());
        String key = savingIntervalKey();
        if (key.isEmpty()) {
            return run.savingPoints(Math.min(DEFAULT_POINTS, most / 10));
        }
        double interval = Math.abs(general.number(key));
        if (duration / interval > most) {
            warnings.add(general.entry(key).place() + ": " + key + " asks for more than " + most
                    + " points, so only that many are saved");
            return run.savingPoints(most);
        }
        return run.saving(general.placed(() -> Saving.every(interval)));
    }

    /** The key that gives the time between saved points, or the empty text if none does. */
    private String savingIntervalKey() {
        if (general.number("dtd", 0) > 0) {
            return "dtd";
        }
        return general.has("dt") && general.has("nstep") ? "dt" : "";
    }

    private Evolution withStepControl(Evolution run) {
        for (String key : general.among("dtmin", "yscalerf")) {
            warnings.add(general.entry(key).place() + ": " + key + " has no effect, because steps follow eps alone");
        }
        Evolution tuned = run;
        if (general.has("eps")) {
            tuned = tuned.tolerance(general.positive("eps"));
        }
        if (general.has("dt0")) {
            tuned = tuned.solver(solver -> solver.initialStep(general.positive("dt0")));
        }
        if (general.has("tmax")) {
            tuned = tuned.solver(
                    solver -> solver.wallTime(Duration.ofNanos((long) Math.ceil(1e9 * general.positive("tmax")))));
        }
        return tuned;
    }

    private void check(FewBody system) {
        if (outline.type.secular() && outline.flags.any("P2 P3 P35")) {
            warnings.add(
                    general.entry("flags").place()
                            + ": the secular average is of first order in each force, so it does not get P2, P3 and P35 right; solve directly if they matter");
        }
        if (!outline.flags.any("NG") && !outline.flags.names().isEmpty()) {
            warnings.add(general.entry("flags").place() + ": without the flag NG there is no Newtonian gravity");
        }
        if (outline.flags.any("TF TFH") && system.bodies().size() > 1) {
            requireBoundOrbitsForQ(system);
        }
    }

    private void requireBoundOrbitsForQ(FewBody system) {
        for (int body = 0; body < system.bodies().size(); body++) {
            Body object = system.bodies().get(body);
            if (!Calculus.isZero(object.quality().times(object.apsidalConstant()))
                    && Calculus.known(system.orbits()
                                    .get(outline.type.orbitOf(body))
                                    .eccentricity())
                            > 1 - 1e-12) {
                throw general.table.error("'" + object.name()
                        + "' is on an unbound orbit, which has no mean motion for Q; give tau instead");
            }
        }
    }
}
