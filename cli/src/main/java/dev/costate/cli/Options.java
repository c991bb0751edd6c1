package dev.costate.cli;

import dev.costate.formats.FormatException;
import java.util.List;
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

    static OptionSpec flag(String name, String description) {
        return OptionSpec.builder(name).description(description).build();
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

    static int count(OptionSpec option, int absent) {
        Integer count = option.getValue();
        if (count != null && count < 1) {
            throw new FormatException(option.longestName(), "must be at least 1, not " + count);
        }
        return count == null ? absent : count;
    }
}
