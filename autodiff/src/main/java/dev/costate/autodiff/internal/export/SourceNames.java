package dev.costate.autodiff.internal.export;

import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Keeps users' names from becoming code. */
public final class SourceNames {
    private static final String JAVA_WORDS =
            "abstract assert boolean break byte case catch char class const continue default do double else enum extends false final finally float for goto if implements import instanceof int interface long native new null package permits private protected public record return sealed short static strictfp super switch synchronized this throw throws transient true try var void volatile while yield";
    /** The words of C, and the names in its library that a compiler knows or that math.h declares. */
    private static final Pattern TAKEN = Pattern.compile(("(" + JAVA_WORDS
                    + " auto extern inline register restrict signed sizeof struct typedef union unsigned asm main linux unix"
                    + " abort l?l?abs imaxabs exit free [cm]alloc realloc r?index f?puts f?putc putchar fwrite v?[fs]?n?(print|scan)f mem(chr|cmp|cpy|move|set) str(n?(cat|cmp|cpy)|r?chr|c?spn|len|pbrk|str|ftime) tow?(lower|upper)"
                    + " isw?(alnum|alpha|blank|cntrl|x?digit|graph|lower|print|punct|space|upper) is(finite|inf|nan|normal|unordered|(less|greater)\\w*) signbit fpclassify (float|double)_t math_errhandling"
                    + " (c?a?(sin|cos|tan)h?|atan2|c?exp|exp(2|m1)|c?log|log(10|1p|2|b)|ilogb|c?pow|c?sqrt|cbrt|hypot|[cf]abs|carg|creal|cimag|conj|cproj|ceil|floor|trunc|l?l?round|l?l?rint|nearbyint|fmod|modf|rem(ainder|quo)|frexp|ldexp|scalbl?n|copysign|nan|next(after|toward)|fdim|fmax|fmin|fma|erfc?|[lt]?gamma|[jy][01n])[fl]?"
                    + " NAN INFINITY HUGE_VAL\\w* (FP|M|MATH)_[A-Z0-9_]+)")
            .replace(' ', '|'));

    private SourceNames() {}

    /** An identifier that is like the name, and that neither language nor another function has. */
    public static String free(String name, Collection<String> others) {
        String plain = name.replaceAll("\\W", "_");
        boolean isAllowed = plain.matches("(?!costate_)[A-Za-z]\\w*")
                && !TAKEN.matcher(plain).matches();
        StringBuilder result = new StringBuilder(isAllowed ? plain : "policy_" + plain);
        while (others.contains(result.toString())) {
            result.append('_');
        }
        return result.toString();
    }

    public static boolean isClassName(String name) {
        return name.matches("[A-Za-z]\\w*") && !name.matches((JAVA_WORDS + " Math Double String").replace(' ', '|'));
    }

    /** Text that can neither end a comment, nor form an escape or a trigraph. */
    static String inComment(List<String> names) {
        return names.isEmpty()
                ? "none"
                : names.stream()
                        .map(name -> name.replaceAll("[^\\w.\\[\\]]", "_"))
                        .collect(Collectors.joining(", "));
    }
}
