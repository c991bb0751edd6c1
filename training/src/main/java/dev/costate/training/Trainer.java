package dev.costate.training;

import dev.costate.adjoint.Objective;
import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.Status;
import dev.costate.ode.internal.solve.Ensemble;
import dev.costate.training.internal.Box;
import dev.costate.training.internal.EnsembleCost;
import dev.costate.training.internal.Point;
import dev.costate.training.internal.Search;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One training run: takes the stages in turn, keeps the best point, writes checkpoints and tells the listeners. */
final class Trainer {
    private static final int ITERATIONS_BETWEEN_VALIDATIONS = 10;

    private final Training plan;
    private final Simulation simulation;
    private final Model model;
    private final List<Stage> stages;
    private final EnsembleCost cost;
    private final Box box;
    private final List<Listener> listeners;
    private final @Nullable Checkpointer checkpointer;
    private final List<TrainingResult.Loss> history = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private long started = System.nanoTime();
    private final boolean[] drawn;
    private int index;
    private boolean stopped;
    private @Nullable String failure;

    Trainer(Training plan, Objective objective, List<Listener> listeners) {
        this.plan = plan;
        this.listeners = listeners;
        simulation = objective.simulation();
        model = simulation.model();
        stages = plan.stages.isEmpty() ? List.of(Lbfgs.iterations(0)) : plan.stages;
        cost = new EnsembleCost(objective.droppingFailedRuns(), plan.tail);
        box = Box.of(model, plan.start());
        drawn = DrawnWeights.mask(model, plan.start(), plan.seed);
        stages.forEach(stage -> Stages.requireSuitable(stage, box.size()));
        checkpointer = plan.checkpoint == null ? null : new Checkpointer(plan.checkpoint, objective.fingerprint());
        // Bad save times  would otherwise show only after all the work.
        Ensemble.saveTimes(simulation);
    }

    TrainingResult run() {
        Course course = plan.resumes && checkpointer != null ? resume(checkpointer) : begin();
        for (pursue(course); index + 1 < stages.size() && !stopped; pursue(course)) {
            Course next = course(index + 1);
            try {
                next.beginAfter(course);
            } catch (SolveException failed) {
                failure = "stage " + (index + 1) + " cannot start: " + failed.getMessage();
                break;
            }
            index++;
            course = next;
        }
        save(course);
        TrainingResult result = result(course);
        listeners.forEach(listener -> listener.finished(result));
        return result;
    }

    private Course course(int stage) {
        return new Course(
                stages.get(stage),
                simulation,
                cost,
                box,
                stage == 0 ? drawn : new boolean[drawn.length],
                plan.seed + stage);
    }

    private Course begin() {
        Course course = course(0);
        course.begin(DrawnWeights.tamed(course::evaluate, plan.start().toArray(), drawn, halvings -> {
            warnings.clear();
            if (halvings > 0) {
                warnings.add("the drawn weights made scenarios diverge, so training started from 1/" + (1 << halvings)
                        + " of them");
            }
        }));
        announce("start", course);
        return course;
    }

    private Course resume(Checkpointer source) {
        Checkpoint saved = source.read(stages);
        index = saved.stage();

        IntStream.range(0, drawn.length).forEach(i -> drawn[i] = saved.drawn()[i] == 1);
        Course course = course(index);
        course.resume(saved);
        // The fingerprint does not cover tables' data, frozen values or batches, but the cost does. Another release may
        // take other steps.
        Solver solver = simulation.solver();
        double again = course.evaluate(box.nearest(saved.current().x())).cost();
        if (!(Math.abs(again - saved.current().cost())
                <= (1e-9 + 10 * solver.rtol()) * Math.abs(again) + 10 * solver.atol())) {
            throw source.ofAnotherModel();
        }
        cost.countFrom(saved.evaluations());
        history.addAll(saved.history());
        started -= Math.round(1e9 * saved.seconds());
        listeners.forEach(listener -> listener.resumed(List.copyOf(history)));
        return course;
    }

    private void pursue(Course course) {
        try {
            while (!stopped && course.advance()) {
                announce(course.stage.name(), course);
            }
        } catch (Search.Blocked blocked) {
            failure = course.stage.name() + " gave up after " + course.done
                    + " iterations, because even its shortest step fails: " + blocked.getMessage();
        }
    }

    private void announce(String optimizer, Course course) {
        long planned = history.size()
                - course.done
                + stages.subList(index, stages.size()).stream()
                        .mapToLong(Stage::iterations)
                        .sum();
        boolean validates = history.size() % ITERATIONS_BETWEEN_VALIDATIONS == 0;
        var iteration = new Iteration(
                history.size(),
                (int) Math.min(planned, Integer.MAX_VALUE),
                optimizer,
                course.current,
                Parameters.of(model, course.current.x()),
                validates ? validate(course.current, course.span) : OptionalDouble.empty());
        history.add(TrainingResult.Loss.of(iteration));
        if (checkpointer != null && checkpointer.isDue()) {
            save(course);
        }
        listeners.forEach(listener -> listener.iterated(iteration));
        stopped = plan.stop.test(iteration);
    }

    private OptionalDouble validate(Point point, Span span) {
        if (plan.validation == null) {
            return OptionalDouble.empty();
        }
        Point score = cost.score(point.x(), plan.validation, span);
        return OptionalDouble.of(score.diverged() > 0 ? Double.POSITIVE_INFINITY : score.cost());
    }

    private void save(Course course) {
        if (checkpointer != null) {
            checkpointer.write(new Checkpoint(
                    checkpointer.fingerprint,
                    index,
                    course.stage.name(),
                    course.done,
                    cost.evaluations(),
                    seconds(),
                    IntStream.range(0, drawn.length)
                            .mapToDouble(i -> drawn[i] ? 1 : 0)
                            .toArray(),
                    course.current,
                    course.best,
                    course.search.memory(),
                    history));
        }
    }

    private TrainingResult result(Course last) {
        Point best = last.stage.horizon().isPresent()
                ? cost.score(last.best.x(), simulation.scenarios(), simulation.span())
                : last.best;
        Parameters parameters = Parameters.of(model, best.x());
        List<Run> runs = simulation.run(parameters);
        warnings.addAll(cost.warnings());
        long troubled = history.stream().filter(loss -> loss.diverged() > 0).count();
        if (best.diverged() > 0) {
            failure = (failure == null ? "" : failure + "; ") + best.diverged() + " of " + runs.size()
                    + " scenarios diverge at the best parameters, and are left out of the cost"
                    + IntStream.range(0, runs.size())
                            .filter(run -> runs.get(run).status() == Status.FAILED)
                            .mapToObj(run -> "; first " + simulation.scenarios().describe(run) + ": "
                                    + runs.get(run).message())
                            .findFirst()
                            .orElse("");
        } else if (troubled > 0) {
            warnings.add("scenarios diverged in " + troubled + " iterations, but none does at the best parameters");
        }
        var effort = new TrainingResult.Effort(cost.evaluations(), cost.vectorised(), seconds());
        return new TrainingResult(
                parameters, best, validate(best, simulation.span()), runs, history, effort, warnings, failure);
    }

    private double seconds() {
        return (System.nanoTime() - started) / 1e9;
    }
}
