package dev.costate.physics.fewbody.internal;

import dev.costate.ode.Saving;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Condition;
import dev.costate.physics.fewbody.Conditions;
import dev.costate.physics.fewbody.Evolution;
import dev.costate.physics.fewbody.FewBody;
import dev.costate.physics.fewbody.Force;
import dev.costate.physics.internal.Calculus;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A whole system file, checked and turned into a run. */
public final class Setup {
    private static final int NEWEST_VERSION = 10_100;
    private static final double DEFAULT_DURATION = 1e5;
    private static final int DEFAULT_POINTS = 4001;
    private static final int MOST_SAVED_NUMBERS = 20_000_000;

    public final Evolution evolution;
    public final List<String> warnings;
    public final Map<String, String> orbitColors;

    private final Outline outline;
    private final Section general;

    public Setup(Entry root, Path folder, String defaultName) {
        outline = new Outline(root);
        general = outline.general;
        warnings = outline.warnings;
        if (general.number("version", 0) > NEWEST_VERSION) {
            throw general.error("version", "versions up to " + NEWEST_VERSION + " can be read, and this file is newer");
        }
        var arrangement = new Arrangement(outline, folder);
        orbitColors = arrangement.orbitColors;
        double start = general.number("tbegin", 0);
        double stop = general.number(
                "tend",
                general.has("dt") ? start + general.number("dt") * general.number("nstep", 1) : DEFAULT_DURATION);
        arrangement.objects.stream()
                .filter(object -> !object.covers(start) || !object.covers(stop))
                .forEach(object -> warnings.add(object.section.table.place() + ": the run goes beyond the table of '"
                        + object.name + "', where its end values are held"));
        Evolution run = Evolution.of(model -> arrangement.system(model.time()))
                .named(general.text("name", defaultName).strip())
                .until(stop)
                .forces(forces(root).toArray(Force[]::new))
                .conditions(conditions().toArray(Condition[]::new));
        evolution = stepped(saved(outline.type.secular() ? run.averaged() : run, Math.abs(stop - start)));
        check(general.placed(evolution::system));
    }

    private List<Force> forces(Entry root) {
        Entry gwave = root.table().get("gwave");
        Flags coupling = gwave == null
                ? new Flags(general.text("type", "").equals("gw") ? Set.of("USE") : Set.of())
                : WaveSections.flags(new Section(gwave, "other: flags comment", general.scales));
        if ((!coupling.names().isEmpty() || outline.flags.any("PNQ")) && !outline.type.paired()) {
            throw (gwave == null ? general.entry("flags") : gwave)
                    .error((gwave == null ? "the flag PNQ" : "[gwave]")
                            + " needs two binaries, as in type = 'gw' or '2+2'");
        }
        List<Force> forces = new ArrayList<>(FlaggedForces.of(outline.flags, coupling, outline.type));
        Entry waves = root.table().get("gw");
        if (waves != null) {
            waves.list().forEach(wave -> forces.add(WaveSections.passing(wave, general)));
        }
        return forces;
    }

    private List<Condition> conditions() {
        int count = outline.objects.size();
        List<Condition> conditions = new ArrayList<>(
                List.of(outline.flags.any("CD") ? Conditions.deformedCollision() : Conditions.collision()));
        if (general.has("cutoff")) {
            conditions.add(Conditions.cutoff(general.numbers("cutoff", 1, count - 1)));
        }
        if (general.has("interact")) {
            boolean matrix = general.entry("interact").list().stream().anyMatch(Entry::isList);
            double[] distances = matrix
                    ? general.numbers("interact", count * count)
                    : general.numbers("interact", 1, count * (count - 1) / 2);
            for (int first = 0, index = 0; first < count; first++) {
                for (int second = first + 1; second < count; second++, index++) {
                    double distance = matrix
                            ? Math.max(distances[first * count + second], distances[second * count + first])
                            : distances[index % distances.length];
                    int[] pair = {first, second};
                    conditions.add(general.placed(() -> Conditions.interaction(pair[0], pair[1], distance)));
                }
            }
        }
        return conditions;
    }

    private Evolution saved(Evolution run, double duration) {
        String key = general.number("dtd", 0) > 0 ? "dtd" : general.has("dt") && general.has("nstep") ? "dt" : "";
        int most = MOST_SAVED_NUMBERS / (20 * outline.objects.size());
        if (key.isEmpty() || duration / Math.abs(general.number(key)) > most) {
            warnings.addAll(
                    key.isEmpty()
                            ? List.of()
                            : List.of(general.entry(key).place() + ": " + key + " asks for more than " + most
                                    + " points, so only that many are saved"));
            return run.savingPoints(key.isEmpty() ? Math.min(DEFAULT_POINTS, most / 10) : most);
        }
        return run.saving(general.placed(() -> Saving.every(Math.abs(general.number(key)))));
    }

    private Evolution stepped(Evolution run) {
        general.among("dtmin", "yscalerf")
                .forEach(key -> warnings.add(
                        general.entry(key).place() + ": " + key + " has no effect, because steps follow eps alone"));
        Evolution tuned = general.has("eps") ? run.tolerance(general.positive("eps")) : run;
        tuned = general.has("dt0") ? tuned.solver(solver -> solver.initialStep(general.positive("dt0"))) : tuned;
        return general.has("tmax")
                ? tuned.solver(
                        solver -> solver.wallTime(Duration.ofNanos((long) Math.ceil(1e9 * general.positive("tmax")))))
                : tuned;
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
        for (int body = 0;
                outline.flags.any("TF TFH")
                        && system.bodies().size() > 1
                        && body < system.bodies().size();
                body++) {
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
