package dev.costate.autodiff.internal.export;

import dev.costate.autodiff.internal.Op;

/** Where C and Java spell the same thing differently. */
public enum SourceLanguage {
    C(
            "",
            "static double",
            "static const double %s[] = {\n%s\n};\n",
            "double %s[%d];",
            "void %s(const double *in, double *out)",
            "const double *"),
    JAVA(
            "Math.",
            "private static double",
            "private static final double[] %s = costate_numbers(\n%s);\n",
            "double[] %s = new double[%d];",
            "public static void %s(double[] in, double[] out)",
            "double[] ");

    final String helper;
    final String table;
    final String array;
    final String function;
    final String arrayArgument;

    private final String math;

    SourceLanguage(String math, String helper, String table, String array, String function, String arrayArgument) {
        this.math = math;
        this.helper = helper;
        this.table = table;
        this.array = array;
        this.function = function;
        this.arrayArgument = arrayArgument;
    }

    String number(double value) {
        String text = Double.toString(value);
        if (Double.isNaN(value)) {
            text = this == C ? "NAN" : "Double.NaN";
        } else if (Double.isInfinite(value)) {
            String infinity = this == C ? "INFINITY" : "Double.POSITIVE_INFINITY";
            text = value < 0 ? "-" + infinity : infinity;
        }
        return text.startsWith("-") ? "(" + text + ")" : text;
    }

    /** The format of an element-wise operation, with its operands as %1$s and so on. A NaN passes through min and max, as in a solve. */
    String format(Op op) {
        String abs = this == C ? "fabs" : "Math.abs";
        return switch (op) {
            case ADD -> "%s + %s";
            case SUB -> "%s - %s";
            case MUL -> "%s * %s";
            case DIV -> "%s / %s";
            case NEG -> "-%s";
            case COPY -> "%s";
            case FMA -> "%s * %s + %s";
            case SQRT, EXP, LOG, LOG10, SIN, COS, TAN, ASIN, ACOS, ATAN, SINH, COSH, TANH, FLOOR ->
                math + op.label() + "(%s)";
            case POW, ATAN2, HYPOT -> math + op.label() + "(%s, %s)";
            case ERFC -> this == C ? "erfc(%s)" : "costate_erfc(%s)";
            case ABS -> abs + "(%s)";
            case SIGMOID -> "1 / (1 + " + math + "exp(-%s))";
            case SOFTPLUS -> "(%1$s > 0 ? %1$s : 0) + " + math + "log1p(" + math + "exp(-" + abs + "(%1$s)))";
            case SIGN -> "%1$s > 0 ? 1 : %1$s < 0 ? -1 : %1$s";
            case MIN -> "%1$s <= %2$s ? %1$s : %2$s < %1$s ? %2$s : %1$s + %2$s";
            case MAX -> "%1$s >= %2$s ? %1$s : %2$s > %1$s ? %2$s : %1$s + %2$s";
            case LESS -> "%s < %s ? 1 : 0";
            case LESS_EQUAL -> "%s <= %s ? 1 : 0";
            case EQUAL -> "%s == %s ? 1 : 0";
            case WHERE -> "%s != 0 ? %s : %s";
            case MASKED_MUL -> "%1$s == 0 ? 0 : %1$s * %2$s";
            default -> throw new IllegalArgumentException("the operation '" + op.label() + "' cannot be exported");
        };
    }
}
