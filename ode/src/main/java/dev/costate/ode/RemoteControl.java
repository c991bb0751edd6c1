package dev.costate.ode;

/** Pauses and stops a running {@link Simulation} from another thread. It takes effect between steps. */
public final class RemoteControl {
    private volatile boolean paused;
    private volatile boolean stopped;

    private volatile double elapsed;

    /** The simulated time that has passed in the run that stepped last: for showing progress. */
    public double elapsed() {
        return elapsed;
    }

    void report(double time) {
        elapsed = time;
    }

    public void pause() {
        paused = true;
    }

    public void resume() {
        paused = false;
    }

    /** Ends every run, paused or not, with the status {@link Status#STOPPED}. What was computed is kept. */
    public void stop() {
        stopped = true;
    }

    public boolean isPaused() {
        return paused;
    }

    public boolean isStopped() {
        return stopped;
    }
}
