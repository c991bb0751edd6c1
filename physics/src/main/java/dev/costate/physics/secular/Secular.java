package dev.costate.physics.secular;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.adjoint.Sensitivity;
import dev.costate.autodiff.Expr;
import dev.costate.formats.DataTable;
import dev.costate.formats.FormatException;
import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.Status;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Evolves triples. Their elements are a model's scenario values, so one compiled model serves them all, in lanes, and
 * {@link Sensitivity} can take any as an input.
 */
public final class Secular {
    private static final double RTOL = 1e-11;
    /** A search for periods gives up after this many secular times. */
    private static final double LONGEST_SEARCH = 1e5;

    /** About how far the inner orbit turns in a secular time. The solver takes a few steps for each radian. */
    private static final double RADIANS_PER_SECULAR_TIME = 5;

    private static final int GAPS = 3;
    private static final Map<List<Object>, Model> MODELS = new ConcurrentHashMap<>();

    private Secular() {}

    /** Evolves one triple. It keeps every step, and locates extrema and flips. */
    public static TripleRun evolve(Triple triple, double years) {
        return new TripleRun(triple, simulation(List.of(triple), years).run().get(0));
    }

    /**
     * Evolves many triples, and keeps only the ends and the events of each. The triples share their terms and units.
     */
    public static List<TripleRun> evolve(List<Triple> population, double years) {
        List<Run> runs = simulation(population, years).saving(Saving.ends()).run();
        return IntStream.range(0, runs.size())
                .mapToObj(index -> new TripleRun(population.get(index), runs.get(index)))
                .toList();
    }

    /** What {@link #evolve} runs, by {@code vern9} at rtol 1e-11. */
    public static Simulation simulation(List<Triple> population, double years) {
        return simulation(population, years, true);
    }

    /**
     * A simulation that locates no extrema or flips. Choose it where only the elements matter: it is about twice as
     * fast.
     */
    public static Simulation untracked(List<Triple> population, double years) {
        return simulation(population, years, false);
    }

    /**
     * Saves so many of the steps that a few times this number of rows result, for {@link TripleRun#rows} to choose
     * from. Extrema and flips are always among them.
     */
    public static Saving saving(Triple triple, double years, int rows) {
        double span = Math.abs(years);
        double radians = RADIANS_PER_SECULAR_TIME * span / triple.secularTime();
        if (triple.terms().contains(Term.PRECESSION)) {
            // Peters' time to the merger, roughly. The precession speeds up towards it, as if it lasted a few
            // times as long.
            double decay = triple.value("5/256*c**5*a1**4*(1 - e1**2)**3.5/(G**3*m1*m2*(m1 + m2))");
            double duration = triple.terms().contains(Term.DECAY) && decay < span ? 4 * decay : span;
            radians += duration * triple.value("3*(G*(m1 + m2))**1.5/(c**2*a1**2.5*(1 - e1**2))");
        }
        return Saving.steps((int) (1 + radians / rows));
    }

    /**
     * One triple for each row. Columns named after elements replace those of the template, in any unit that the table
     * gives, and other columns are passed over.
     */
    public static List<Triple> population(DataTable table, Triple template) {
        List<Triple> triples = new ArrayList<>(Collections.nCopies(table.rowCount(), template));
        List<String> given = Triple.ELEMENTS.stream()
                .filter(element -> table.findColumn(element) != null)
                .toList();
        if (given.isEmpty()) {
            throw table.error("no column is named after an element: " + String.join(", ", Triple.ELEMENTS));
        }
        for (String element : given) {
            double[] values = table.finiteNumbers(element);
            double scale = ColumnUnits.scale(table, element, template.units());
            for (int row = 0; row < values.length; row++) {
                try {
                    triples.set(row, triples.get(row).with(element, values[row] * scale));
                } catch (ModelException refusal) {
                    FormatException placed = table.error(row, String.valueOf(refusal.getMessage()));
                    placed.initCause(refusal);
                    throw placed;
                }
            }
        }
        return List.copyOf(triples);
    }

    /**
     * The mean of the first three gaps between maxima and between minima of the eccentricity, or empty if it does not
     * oscillate.
     */
    public static OptionalDouble kozaiPeriod(Triple triple) {
        return meanGap(triple, run -> List.of(run.maxima(), run.minima()));
    }

    /** The mean of the first three gaps between flips, or empty if there are not so many in 100,000 secular times. */
    public static OptionalDouble flipPeriod(Triple triple) {
        return meanGap(triple, run -> List.of(run.flips()));
    }

    private static OptionalDouble meanGap(Triple triple, Function<TripleRun, List<double[]>> times) {
        for (double span = 100; span <= LONGEST_SEARCH; span *= 10) {
            TripleRun run = evolve(List.of(triple), span * triple.secularTime()).get(0);
            if (times.apply(run).stream().allMatch(series -> series.length > GAPS)) {
                return times.apply(run).stream()
                        .mapToDouble(series -> (series[GAPS] - series[0]) / GAPS)
                        .average();
            }
            if (run.run().status() == Status.FAILED) {
                throw new SolveException(run.run().message());
            }
        }
        return OptionalDouble.empty();
    }

    private static Simulation simulation(List<Triple> population, double years, boolean tracks) {
        Scenarios scenarios = Scenarios.table(
                Triple.ELEMENTS,
                population.stream()
                        .map(triple -> Triple.ELEMENTS.stream()
                                .mapToDouble(triple::get)
                                .toArray())
                        .toArray(double[][]::new));
        Triple first = population.get(0);
        double sun = first.value("Rsun");
        for (Triple triple : population) {
            if (!triple.terms().equals(first.terms()) || !triple.units().equals(first.units())) {
                throw new ModelException("the triples of a population must share their terms and units");
            }
            if (triple.get("a1") * (1 - triple.get("e1")) < (triple.get("r1") + triple.get("r2")) * sun) {
                throw new ModelException("the inner pair collides on its first orbit, with a1 = " + triple.get("a1")
                        + " and e1 = " + triple.get("e1"));
            }
        }
        boolean collides = population.stream().anyMatch(triple -> triple.get("r1") + triple.get("r2") > 0);
        Model model = MODELS.computeIfAbsent(
                List.of(first.terms(), first.value("G"), first.value("c"), sun, tracks, collides),
                unused -> model(first, tracks, collides));
        return Simulation.of(model)
                .over(scenarios, Span.of(0, years))
                .solver(Solver.of(Method.vern9()).tolerances(RTOL, RTOL / 100).maxSteps(Long.MAX_VALUE))
                .saving(Saving.steps());
    }

    private static Model model(Triple template, boolean tracks, boolean collides) {
        ModelBuilder model = Model.builder("triple");
        Map<String, Expr> elements = new HashMap<>();
        Triple.ELEMENTS.forEach(element ->
                elements.put(element, element.startsWith("r") && !collides ? constant(0) : model.scenario(element)));
        var motion = new SecularMotion(model, template.symbols(elements), template.terms());
        if (tracks) {
            motion.track(model, model.scenario("e1"));
        }
        return model.build();
    }
}
