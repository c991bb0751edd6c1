package dev.costate.cli;

import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.FormulaException;
import dev.costate.formats.FormatException;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Short ways to declare options and to read their values. */
final class Options {
    private Options() {}

    static OptionSpec single(String name, String label, Class<?> type, String description) {
        return OptionSpec.builder(name)
                .paramLabel(label)
                .type(type)
                .description(description)
                .build();
    }

    static OptionSpec required(String name, String label, Class<?> type, String description) {
        return single(name, label, type, description).toBuilder().required(true).build();
    }

    static OptionSpec flag(String name, String description) {
        return OptionSpec.builder(name).description(description).build();
    }

    static <T> T orElse(OptionSpec option, T absent) {
        T value = option.getValue();
        return value == null ? absent : value;
    }

    /** A finite number, or a formula of numbers. */
    static double number(OptionSpec option, String text) {
        double value =
                placed(option, () -> Evaluator.valueOf(Formula.parse(text).bind(Map.of())));
        if (!Double.isFinite(value)) {
            throw new FormatException(option.longestName(), "\"" + text + "\" is not finite");
        }
        return value;
    }

    /** Calls the library, and places its refusal at this option. */
    static <T> T placed(OptionSpec option, Supplier<T> work) {
        try {
            return work.get();
        } catch (FormulaException | ModelException mistake) {
            var placed = new FormatException(option.longestName(), String.valueOf(mistake.getMessage()));
            placed.initCause(mistake);
            throw placed;
        }
    }

    /** A value of an option that must be one of the choices. */
    static String choice(OptionSpec option, String value, Collection<String> choices) {
        if (!choices.contains(value)) {
            throw new FormatException(
                    option.longestName(), "unknown value \"" + value + "\"; " + Spelling.hint(value, choices));
        }
        return value;
    }

    static boolean isSet(OptionSpec flag) {
        return Boolean.TRUE.equals(flag.getValue());
    }

    static OptionSpec repeatable(String name, String label, String description) {
        return OptionSpec.builder(name)
                .paramLabel(label)
                .type(List.class)
                .auxiliaryTypes(String.class)
                .description(description)
                .build();
    }

    /** One of the arguments that are not options, counted from 0. */
    static PositionalParamSpec file(int index, String label, String description) {
        return PositionalParamSpec.builder()
                .index(String.valueOf(index))
                .arity("1")
                .required(true)
                .paramLabel(label)
                .type(String.class)
                .description(description)
                .build();
    }

    static List<String> values(ArgSpec repeatable) {
        List<String> values = repeatable.getValue();
        return values == null ? List.of() : values;
    }

    /** The value of an option that must be at least 1. */
    static int count(OptionSpec option, int absent) {
        Integer count = option.getValue();
        if (count != null && count < 1) {
            throw new FormatException(option.longestName(), "must be at least 1, not " + count);
        }
        return count == null ? absent : count;
    }
}
