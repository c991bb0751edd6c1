package dev.costate.autodiff;

/** A formula that cannot be read, or that uses an unknown name. The message gives the cause and the column. */
public final class FormulaException extends IllegalArgumentException {
    private static final int CONTEXT = 40;

    /** A mistake at a position in the formula, which counts from zero. */
    public FormulaException(String cause, String formula, int position) {
        super("column " + (position + 1) + " of \"" + excerpt(formula, position) + "\": " + cause);
    }

    private static String excerpt(String formula, int position) {
        int from = Math.max(0, position - CONTEXT);
        int to = Math.min(formula.length(), position + CONTEXT);
        String text = formula.substring(from, to).replace('\n', ' ').replace('\r', ' ');
        return (from > 0 ? "..." : "") + text + (to < formula.length() ? "..." : "");
    }
}
