package dev.costate.cli;

import dev.costate.formats.CsvWriter;
import dev.costate.formats.DataTable;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Status;
import dev.costate.physics.fewbody.Units;
import dev.costate.physics.secular.Secular;
import dev.costate.physics.secular.Term;
import dev.costate.physics.secular.Triple;
import dev.costate.physics.secular.TripleRun;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate triple}. */
final class TripleCommand implements Command {
    private static final String POPULATION = "population.csv";
    private static final List<String> FINAL = List.of("a1", "e1", "g1", "e2", "g2", "inc");
    private static final Map<String, String> MEANINGS = Map.of(
            "m",
            "Mass in Msun.",
            "a",
            "Semi-major axis in AU.",
            "e",
            "Eccentricity.",
            "i",
            "Mutual inclination in degrees.",
            "g",
            "Argument of periapsis in degrees.",
            "r",
            "Radius in Rsun.");
    private static final int PLOTTED_POINTS = 4000;

    private final List<OptionSpec> elements = Triple.ELEMENTS.stream()
            .map(name -> Options.single(
                    "--" + name,
                    "X",
                    Double.class,
                    MEANINGS.get(name.substring(0, 1)) + " Default: "
                            + Terminal.brief(Triple.standard().get(name)) + "."))
            .toList();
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
        List.of(until, terms, constants, rtol, table).forEach(spec::addOption);
        common.declare(spec);
    }

    @Override
    public int run() {
        String file = table.getValue();
        List<Triple> triples =
                file == null ? List.of(triple()) : Secular.population(DataTable.read(Path.of(file)), triple());
        double years = Options.orElse(until, 1e5);
        double tolerance = Options.orElse(rtol, 1e-11);
        Simulation simulation = common.threaded(Secular.simulation(triples, years));
        Solver solver = simulation.solver().tolerances(tolerance, tolerance / 100);
        List<String> warnings =
                triples.stream().flatMap(triple -> triple.warning().stream()).toList();
        warnings.stream()
                .findFirst()
                .ifPresent(first ->
                        Terminal.warn(file == null ? first : warnings.size() + " rows, of which the first: " + first));
        return file == null
                ? single(
                        triples.get(0),
                        simulation
                                .solver(years == 0 ? solver : solver.maxStep(Math.abs(years) / PLOTTED_POINTS))
                                .saving(Saving.steps((int)
                                        (1 + Math.abs(years) / triples.get(0).secularTime() / PLOTTED_POINTS))))
                : population(triples, simulation.solver(solver).saving(Saving.ends()));
    }

    private Triple triple() {
        Triple triple = Triple.standard()
                .units(Options.placed(constants, () -> Units.named(Options.orElse(constants, "multistar"))));
        for (OptionSpec option : elements) {
            String name = option.longestName().substring(2);
            triple = triple.with(name, Options.orElse(option, triple.get(name)));
        }
        List<String> known = Stream.concat(
                        Arrays.stream(Term.values()).map(term -> term.name().toLowerCase(Locale.ROOT)), Stream.of("gr"))
                .toList();
        return triple.terms(Arrays.stream(
                        Options.orElse(terms, "quadrupole,octupole").strip().split("[, ]+", -1))
                .map(name -> Options.choice(terms, name, known))
                .flatMap(name -> name.equals("gr")
                        ? Stream.of(Term.PRECESSION, Term.DECAY)
                        : Stream.of(Term.valueOf(name.toUpperCase(Locale.ROOT))))
                .toArray(Term[]::new));
    }

    private int single(Triple triple, Simulation simulation) {
        try (var folder = new OutputFolder(common.folder("triple"), OutputFolder.TRAJECTORIES, OutputFolder.REPORT)) {
            var result = new TripleRun(triple, Meter.run(simulation).get(0));
            double[] times = result.run().times();
            List<double[]> columns = FINAL.stream().map(result::element).toList();
            CsvWriter.write(
                    folder.file(OutputFolder.TRAJECTORIES),
                    Stream.concat(Stream.of("t"), FINAL.stream()).toList(),
                    csv -> {
                        for (int row : IntStream.range(0, times.length)
                                .filter(row -> row == 0 || times[row] != times[row - 1])
                                .toArray()) {
                            csv.number(times[row]);
                            columns.forEach(column -> csv.number(column[row]));
                            csv.endRow();
                        }
                    });
            result.report().write(folder.file(OutputFolder.REPORT));
            if (common.json()) {
                Map<String, Object> json = json(result);
                json.put("triple", triple.summary());
                Terminal.printJson(json);
            } else {
                Terminal.print((result.collided()
                                ? "collision"
                                : RunSummary.of(result.run()).statusName()) + " at t = "
                        + Terminal.brief(result.run().endTime()) + " yr; largest e1 "
                        + Terminal.brief(result.maximumEccentricity()) + "; " + result.flips().length + " flips\n"
                        + FINAL.stream()
                                .map(name -> "  " + name + " = " + Terminal.brief(result.last(name)) + "\n")
                                .collect(Collectors.joining())
                        + folder.summary());
            }
            return RunSummary.of(result.run()).exitStatus();
        }
    }

    private int population(List<Triple> triples, Simulation simulation) {
        try (var folder = new OutputFolder(common.folder("triple"), POPULATION)) {
            List<Run> runs = simulation.run();
            List<TripleRun> results = IntStream.range(0, runs.size())
                    .mapToObj(row -> new TripleRun(triples.get(row), runs.get(row)))
                    .toList();
            CsvWriter.write(
                    folder.file(POPULATION),
                    Stream.of(
                                    Triple.ELEMENTS,
                                    List.of("t"),
                                    FINAL.stream().map("final_"::concat).toList(),
                                    List.of("e_max", "flips", "note"))
                            .flatMap(List::stream)
                            .toList(),
                    csv -> {
                        for (TripleRun result : results) {
                            Triple.ELEMENTS.forEach(
                                    name -> csv.number(result.triple().get(name)));
                            csv.number(result.run().endTime());
                            FINAL.forEach(name -> csv.number(result.last(name)));
                            csv.number(result.maximumEccentricity())
                                    .integer(result.flips().length)
                                    .text(
                                            result.collided()
                                                    ? "collision"
                                                    : result.run().message())
                                    .endRow();
                        }
                    });
            if (common.json()) {
                Terminal.printJson(
                        Map.of("runs", results.stream().map(TripleCommand::json).toList()));
            } else {
                Terminal.print(results.size() + " triples; "
                        + results.stream()
                                .filter(result -> result.flips().length > 0)
                                .count() + " flip, and "
                        + results.stream().filter(TripleRun::collided).count() + " collide\n" + folder.summary());
            }
            return runs.stream()
                    .filter(run -> run.status() == Status.FAILED)
                    .findFirst()
                    .map(run -> RunSummary.of(run).exitStatus())
                    .orElse(DONE);
        }
    }

    private static Map<String, Object> json(TripleRun result) {
        Map<String, Object> json = RunSummary.of(result.run(), List.of()).json(List.of());
        Map<String, Double> last = new LinkedHashMap<>();
        FINAL.forEach(name -> last.put(name, result.last(name)));
        json.remove("events");
        json.put("final", last);
        json.put("e_max", result.maximumEccentricity());
        json.put("flips", result.flips());
        json.put("collision", result.collided());
        return json;
    }
}
