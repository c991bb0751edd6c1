package dev.costate.physics.fewbody;

/**
 * Something to watch for during a run, by {@link Bodies#stopWhen}, {@link Bodies#flagWhen} or any trigger of
 * {@link Bodies#model}.
 */
@FunctionalInterface
public interface Condition {
    void watch(Bodies now);
}
