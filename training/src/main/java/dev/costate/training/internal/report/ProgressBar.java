package dev.costate.training.internal.report;

import dev.costate.training.Iteration;
import dev.costate.training.Listener;
import dev.costate.training.TrainingResult;
import java.io.PrintStream;
import java.util.Locale;

/** Shows how far training has come. */
public final class ProgressBar implements Listener {
    private static final int WIDTH = 20;
    private static final double SECONDS_BETWEEN_REDRAWS = 0.1;
    private static final double SECONDS_BETWEEN_LINES = 5;

    private final PrintStream out;
    private final boolean terminal;
    private final long started = System.nanoTime();
    private double lastShown = Double.NEGATIVE_INFINITY;
    private double secondsPerIteration;
    /** The iteration that was shown last, or -1. A resumed run does not begin at 0. */
    private int lastIndex = -1;

    public ProgressBar(PrintStream out, boolean terminal) {
        this.out = out;
        this.terminal = terminal;
    }

    /** JDK 22 to 24 give a console even when output is redirected, and a bar then merely looks untidy in a log. */
    @SuppressWarnings("SystemConsoleNull")
    public static boolean onTerminal() {
        return System.console() != null;
    }

    @Override
    public void iterated(Iteration iteration) {
        double now = (System.nanoTime() - started) / 1e9;
        if (now - lastShown < (terminal ? SECONDS_BETWEEN_REDRAWS : SECONDS_BETWEEN_LINES)) {
            return;
        }
        String remaining = "";
        if (lastIndex >= 0 && iteration.index() > lastIndex) {
            // Recent iterations count most, because the first ones run before the JIT has caught up.
            double weight = secondsPerIteration == 0 ? 1 : Math.min(1, (now - lastShown) / 2);
            secondsPerIteration += weight * ((now - lastShown) / (iteration.index() - lastIndex) - secondsPerIteration);
            remaining = "  " + clock(secondsPerIteration * (iteration.planned() - iteration.index())) + " left";
        }
        lastShown = now;
        lastIndex = iteration.index();
        show(
                iteration.index(),
                iteration.planned(),
                String.format(Locale.ROOT, "%-5s  cost %.6g%s", iteration.optimizer(), iteration.cost(), remaining)
                        + (iteration.diverged() == 0 ? "" : "; " + iteration.diverged() + " diverged"));
    }

    @Override
    public void finished(TrainingResult result) {
        show(
                result.iterations(),
                result.iterations(),
                String.format(
                        Locale.ROOT,
                        "%-5s  cost %.6g  in %s",
                        result.converged() ? "done" : "ended",
                        result.cost(),
                        clock(result.seconds())));
        if (terminal) {
            out.println();
        }
    }

    private void show(int done, int total, String status) {
        int filled = total == 0 ? WIDTH : (int) ((long) WIDTH * done / total);
        String line = "[" + "#".repeat(filled) + ".".repeat(WIDTH - filled) + "] " + done + "/" + total + "  " + status;
        out.print(terminal ? String.format(Locale.ROOT, "\r%-78s", line) : line + System.lineSeparator());
        out.flush();
    }

    private static String clock(double seconds) {
        long whole = Math.round(seconds);
        if (whole < 3600) {
            return String.format(Locale.ROOT, "%d:%02d", whole / 60, whole % 60);
        }
        return String.format(Locale.ROOT, "%d:%02d:%02d", whole / 3600, whole / 60 % 60, whole % 60);
    }
}
