package dev.costate.formats;

import dev.costate.common.Suggestions;
import dev.costate.formats.internal.text.Messages;
import java.util.Collection;

/** Helps the user past a misspelt name in a file or an option, where names are written in double quotes. */
public final class Spelling {
    private Spelling() {}

    /** The end of a message about an unknown name: {@code did you mean "rtol"?}, or else a list of the valid names. */
    public static String hint(String name, Collection<String> valid) {
        return Suggestions.hint(name, valid, Messages::quote);
    }
}
