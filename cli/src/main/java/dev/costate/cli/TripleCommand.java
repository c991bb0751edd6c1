package dev.costate.cli;

import dev.costate.formats.DataTable;
import dev.costate.formats.FormatException;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.physics.fewbody.Units;
import dev.costate.physics.secular.Term;
import dev.costate.physics.secular.Triple;
import dev.costate.physics.secular.TriplePopulation;
import dev.costate.physics.secular.TripleRun;
import dev.costate.physics.secular.TripleTrajectory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate triple}. */
final class TripleCommand implements Command {
    private static final String POPULATION = "population.csv";

    private final List<OptionSpec> elements =
            Triple.ELEMENTS.stream().map(TripleCommand::elementOption).toList();
    private final OptionSpec until = Options.single("--until", "YEARS", Double.class, "Default: 100000.");
    private final OptionSpec terms = Options.single(
            "--terms",
            "LIST",
            String.class,
            "Of quadrupole, octupole, hexadecapole and gr, which is precession and decay. Default: the first two.");
    private final OptionSpec constants =
            Options.single("--constants", "NAME", String.class, "multistar (default), kozai, iau and others.");
    private final OptionSpec rtol = Options.single("--rtol", "X", Double.class, "Default: 1e-11.");
    private final OptionSpec table = Options.single(
            "--table",
            "FILE",
            String.class,
            "Evolve a population, with a row for each triple and columns named after elements.");
    private final OptionSpec rows = Options.single(
            "--rows",
            "N",
            String.class,
            "The most rows in trajectories.csv, or all for every step. Default: " + TripleTrajectory.DEFAULT_ROWS
                    + ".");
    private final List<String> warnings = new ArrayList<>();
    private final CommonOptions common = new CommonOptions("The folder for the results. Default: out/triple.");

    @Override
    public String summary() {
        return "Evolve a hierarchical triple, or a table of them, averaged over both orbits.";
    }

    @Override
    public String example() {
        return "--m1 1 --m2 0.001 --m3 0.04 --a1 6 --a2 100 --e1 0.001 --e2 0.6 --inc 65 --until 3e6";
    }

    @Override
    public void declare(CommandSpec spec) {
        elements.forEach(spec::addOption);
        List.of(until, terms, constants, rtol, table, rows).forEach(spec::addOption);
        common.declare(spec);
    }

    @Override
    public int run() {
        String file = table.getValue();
        return file == null ? single(triple()) : population(DataTable.read(Path.of(file)));
    }

    private static OptionSpec elementOption(String name) {
        String meaning = switch (name.charAt(0)) {
            case 'm' -> "Mass in Msun.";
            case 'a' -> "Semi-major axis in AU.";
            case 'e' -> "Eccentricity.";
            case 'i' -> "Mutual inclination in degrees.";
            case 'g' -> "Argument of periapsis in degrees.";
            case 'r' -> "Radius in Rsun.";
            default -> throw new IllegalStateException("the element " + name + " has no description");
        };
        String standard = Terminal.brief(Triple.standard().get(name));
        return Options.single("--" + name, "X", Double.class, meaning + " Default: " + standard + ".");
    }

    private double years() {
        return Options.orElse(until, 1e5);
    }

    private Simulation tuned(Simulation simulation) {
        double tolerance = Options.orElse(rtol, 1e-11);
        return common.threaded(simulation).solver(simulation.solver().tolerances(tolerance, tolerance / 100));
    }

    private int mostRows() {
        String given = Options.orElse(rows, String.valueOf(TripleTrajectory.DEFAULT_ROWS));
        if (given.equals("all")) {
            return Integer.MAX_VALUE;
        }
        if (!given.matches("\\d{1,9}") || Integer.parseInt(given) < 2) {
            throw new FormatException("--rows", "must be all, or a whole number of at least 2, not " + given);
        }
        return Integer.parseInt(given);
    }

    private void warn(String warning) {
        warnings.add(warning);
        Terminal.warn(warning);
    }

    private Triple triple() {
        Triple triple = Triple.standard()
                .units(Options.placed(constants, () -> Units.named(Options.orElse(constants, "multistar"))));
        for (OptionSpec option : elements) {
            String name = option.longestName().substring(2);
            triple = triple.with(name, Options.orElse(option, triple.get(name)));
        }
        return triple.terms(chosenTerms());
    }

    private Term[] chosenTerms() {
        Map<String, List<Term>> byName = new LinkedHashMap<>();
        for (Term term : Term.values()) {
            byName.put(term.name().toLowerCase(Locale.ROOT), List.of(term));
        }
        byName.put("gr", List.of(Term.PRECESSION, Term.DECAY));
        String names = Options.orElse(terms, "quadrupole,octupole").strip();
        List<Term> chosen = new ArrayList<>();
        for (String name : names.split("[, ]+", -1)) {
            chosen.addAll(Objects.requireNonNull(byName.get(Options.choice(terms, name, byName.keySet()))));
        }
        return chosen.toArray(new Term[0]);
    }

    private int single(Triple triple) {
        int mostRows = mostRows();
        Simulation simulation = tuned(TripleTrajectory.simulation(triple, years(), mostRows));
        triple.warning().ifPresent(this::warn);
        try (var folder = new OutputFolder(common.folder("triple"), OutputFolder.TRAJECTORIES, OutputFolder.REPORT)) {
            var result = new TripleRun(triple, ProgressMeter.run(simulation).get(0));
            int writtenRows = TripleTrajectory.write(folder.file(OutputFolder.TRAJECTORIES), result, mostRows);
            result.report().write(folder.file(OutputFolder.REPORT));
            if (common.json()) {
                Map<String, Object> json = json(result);
                json.put("triple", triple.summary());
                json.put("warnings", warnings);
                Terminal.printJson(json);
            } else {
                Terminal.print(text(result, writtenRows) + folder.summary());
            }
            return RunSummary.of(result.run()).exitStatus();
        }
    }

    private int population(DataTable table) {
        if (rows.getValue() != null) {
            throw new FormatException("--rows", "this is for a single triple; a table gives one row for each");
        }
        TriplePopulation population = TriplePopulation.of(table, triple());
        Simulation simulation = tuned(population.simulation(years()));
        population.warnings().forEach(this::warn);
        try (var folder = new OutputFolder(common.folder("triple"), POPULATION)) {
            List<Run> runs = simulation.run();
            population.write(folder.file(POPULATION), runs);
            List<TripleRun> results = population.results(runs);
            if (common.json()) {
                Map<String, Object> json = new LinkedHashMap<>();
                json.put("runs", results.stream().map(TripleCommand::json).toList());
                json.put("warnings", warnings);
                Terminal.printJson(json);
            } else {
                Terminal.print(text(results) + folder.summary());
            }
            for (Run run : runs) {
                if (run.status() == Status.FAILED) {
                    return RunSummary.of(run).exitStatus();
                }
            }
            return DONE;
        }
    }

    private static String text(TripleRun result, int writtenRows) {
        Run run = result.run();
        String ending = result.collided() ? "collision" : RunSummary.of(run).statusName();
        var text = new StringBuilder(ending + " at t = " + Terminal.brief(run.endTime()) + " yr; largest e1 "
                + Terminal.brief(result.maximumEccentricity()) + "; " + result.flips().length + " flips\n");
        for (String name : TripleTrajectory.ELEMENTS) {
            text.append("  " + name + " = " + Terminal.brief(result.last(name)) + "\n");
        }
        if (writtenRows < run.steps()) {
            text.append("Kept " + writtenRows + " rows of " + run.steps() + " steps; --rows changes that\n");
        }
        return text.toString();
    }

    private static String text(List<TripleRun> results) {
        long flipping =
                results.stream().filter(result -> result.flips().length > 0).count();
        long colliding = results.stream().filter(TripleRun::collided).count();
        return results.size() + " triples; " + flipping + " flip, and " + colliding + " collide\n";
    }

    private static Map<String, Object> json(TripleRun result) {
        Map<String, Object> json = RunSummary.of(result.run(), List.of()).json(List.of());
        Map<String, Double> last = new LinkedHashMap<>();
        TripleTrajectory.ELEMENTS.forEach(name -> last.put(name, result.last(name)));
        json.remove("events");
        json.put("final", last);
        json.put("e_max", result.maximumEccentricity());
        json.put("flips", result.flips());
        json.put("collision", result.collided());
        return json;
    }
}
