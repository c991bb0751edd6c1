package dev.costate.workbench.internal;

/** What a name stands for, from the least to the most variable. */
enum NameKind {
    CONSTANT("a constant"),
    PARAMETER("a parameter"),
    SCENARIO("a scenario value"),
    TIME("the time"),
    STATE("a state"),
    INPUT("an input"),
    OUTPUT("a network's output"),
    SIGNAL("a signal");

    private final String description;

    NameKind(String description) {
        this.description = description;
    }

    String description() {
        return description;
    }

    boolean variesMoreThan(NameKind other) {
        return compareTo(other) > 0;
    }
}
