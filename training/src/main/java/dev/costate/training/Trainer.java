package dev.costate.training;

import dev.costate.adjoint.Gradient;
import dev.costate.adjoint.Objective;
import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.training.internal.Box;
import dev.costate.training.internal.Point;
import dev.costate.training.internal.Search;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One training run: takes the stages in turn, keeps the best point, and tells the listeners. */
final class Trainer {
    private final Objective objective;
    private final Model model;
    private final List<Stage> stages;
    private final List<Listener> listeners;
    private final Predicate<Iteration> stop;
    private final List<TrainingResult.Loss> history = new ArrayList<>();
    private long planned;
    private int evaluations;
    private boolean vectorised;
    private boolean stopped;
    private @Nullable String failure;

    Trainer(Objective objective, List<Stage> stages, List<Listener> listeners, Predicate<Iteration> stop) {
        this.objective = objective;
        this.stages = stages;
        this.listeners = listeners;
        this.stop = stop;
        model = objective.simulation().model();
    }

    TrainingResult run(Parameters start) {
        long started = System.nanoTime();
        Box box = Box.of(model, start);
        for (Stage stage : stages) {
            Stages.requireSuitable(stage, box.size());
            planned += stage.iterations();
        }
        Simulation simulation = objective.simulation();
        // Bad save times would otherwise show only after all the work.
        simulation.saving().times(simulation.span().start(), simulation.span().stop(simulation.scenarios(), 0));
        Point best = evaluate(start.toArray());
        announce("start", best);
        for (Stage stage : stages) {
            best = runStage(stage, box, best);
        }
        Parameters parameters = Parameters.of(model, best.x());
        List<Run> runs = simulation.run(parameters);
        TrainingResult result = new TrainingResult(
                parameters,
                best.cost(),
                runs,
                history,
                evaluations,
                vectorised,
                (System.nanoTime() - started) / 1e9,
                failure);
        listeners.forEach(listener -> listener.finished(result));
        return result;
    }

    private Point runStage(Stage stage, Box box, Point start) {
        Search search = Stages.search(stage, this::evaluate, box);
        Point best = start;
        Point current = start;
        int done = 0;
        try {
            while (done < stage.iterations() && !stopped) {
                Point next = search.step(current);
                if (next == null) {
                    break;
                }
                current = next;
                best = current.cost() < best.cost() ? current : best;
                done++;
                announce(stage.name(), current);
            }
        } catch (Search.Blocked blocked) {
            failure = stage.name() + " gave up after " + done + " iterations, because even its shortest step fails: "
                    + blocked.getMessage();
        }
        planned -= stage.iterations() - done;
        return best;
    }

    private Point evaluate(double[] x) {
        evaluations++;
        if (!Arrays.stream(x).allMatch(Double::isFinite)) {
            throw new SolveException("the parameters have left the finite numbers");
        }
        Gradient gradient = objective.gradient(Parameters.of(model, x));
        vectorised = gradient.vectorised();
        return new Point(x, gradient.cost(), gradient.parameters().toArray());
    }

    private void announce(String optimizer, Point point) {
        Iteration iteration = new Iteration(
                history.size(),
                (int) Math.min(planned, Integer.MAX_VALUE),
                optimizer,
                point,
                Parameters.of(model, point.x()));
        history.add(TrainingResult.Loss.of(iteration));
        listeners.forEach(listener -> listener.iterated(iteration));
        stopped = stop.test(iteration);
    }
}
