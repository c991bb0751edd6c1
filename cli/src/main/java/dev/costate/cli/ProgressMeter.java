package dev.costate.cli;

import dev.costate.ode.RemoteControl;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import java.util.List;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.DoubleSupplier;

/** Shows on standard error how far a long piece of work has come. Work that ends within a few seconds shows nothing. */
final class ProgressMeter implements AutoCloseable {
    private static final int SECONDS_BETWEEN_LINES = 3;
    private static final int WIDTH = 20;

    private final Timer timer = new Timer("progress", true);

    ProgressMeter(DoubleSupplier share) {
        timer.schedule(
                new TimerTask() {
                    @Override
                    public void run() {
                        double done = Math.min(1, share.getAsDouble());
                        int filled = (int) (WIDTH * done);
                        System.err.println("[" + "#".repeat(filled) + ".".repeat(WIDTH - filled) + "] "
                                + (int) (100 * done) + "%");
                    }
                },
                1000L * SECONDS_BETWEEN_LINES,
                1000L * SECONDS_BETWEEN_LINES);
    }

    static List<Run> run(Simulation simulation) {
        var control = new RemoteControl();
        double span = Math.abs(simulation.span().stop(simulation.scenarios(), 0)
                - simulation.span().start(simulation.scenarios(), 0));
        var meter = new ProgressMeter(() -> control.elapsed() / span);
        try (meter) {
            return simulation.control(control).run();
        }
    }

    @Override
    public void close() {
        timer.cancel();
    }
}
