package dev.costate.cli;

import picocli.CommandLine.Model.CommandSpec;

/** One subcommand. Options are declared in code, because reading picocli's annotations slows every start. */
interface Command extends AutoCloseable {
    int DONE = 0;
    int BAD_INPUT = 2;
    int NUMERICAL_FAILURE = 3;

    /** One line for the list of commands. */
    String summary();

    /** Arguments that show a typical use. */
    String example();

    /** Adds its options and arguments. */
    void declare(CommandSpec spec);

    /** Does the work once the options have been parsed, and returns the exit status. */
    int run();

    /** Lets go of what the run connected to. */
    @Override
    default void close() {}
}
