package dev.costate.formats.internal.tables;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Picks the header from the rows above a table's data, among titles, comments and units. */
final class HeaderSearch {
    private final TableLayout layout;
    private final ExpectedNames expected;
    /** The rows of words alone that fit the data, and the comments that do. */
    private final List<TextRow> wordRows = new ArrayList<>();

    private final List<TextRow> comments = new ArrayList<>();
    /** The first row that fits and mixes names with numbers. */
    private @Nullable TextRow mixed;
    /** The last row of words that does not fit. */
    private @Nullable TextRow misfit;

    HeaderSearch(List<TextRow> rows, TableLayout layout, ExpectedNames expected) {
        this.layout = layout;
        this.expected = expected;
        for (TextRow row : rows) {
            boolean fits = layout.fits(row);
            if (row.comment()) {
                if (mixed == null && row.words() > 0 && fits) {
                    comments.add(row);
                }
            } else if (row.hasOnlyWords()) {
                if (fits) {
                    wordRows.add(row);
                } else if (mixed == null) {
                    misfit = row;
                }
            } else if (fits || row.width() == layout.width()) {
                if (!wordRows.isEmpty() || (row.words() == 0 && fits)) {
                    break;
                }
                if (mixed == null && fits) {
                    mixed = row;
                }
            }
        }
    }

    /** The row that looks most like a header, unless another gives more of the expected names. */
    @Nullable
    TextRow header() {
        TextRow best = likeliestByShape();
        int most = best == null ? 0 : expected.countIn(best);
        // A comment may well mention the names in passing.
        List<TextRow> rivals = new ArrayList<>(most == 0 ? comments : List.of());
        rivals.addAll(wordRows);
        for (TextRow rival : rivals) {
            if (expected.countIn(rival) > most && !hasRepeats(rival)) {
                best = rival;
                most = expected.countIn(rival);
            }
        }
        return best;
    }

    /**
     * A row of names; or else a comment, as numpy writes; or else a row that mixes names and numbers; or else the row
     * of names whose misfit the reader will report.
     */
    private @Nullable TextRow likeliestByShape() {
        if (!wordRows.isEmpty()) {
            return layout.hasNumbers() ? lastOfNames(wordRows) : wordRows.get(0);
        }
        TextRow comment = comments.isEmpty() ? null : lastOfNames(comments);
        boolean misfitIsNearer = misfit != null && comment != null && misfit.line() > comment.line();
        if (comment != null && !misfitIsNearer) {
            return comment;
        }
        boolean prefersMisfit = misfit != null && (mixed == null || mixed.startsQuoted() || misfit.filled() > 1);
        return prefersMisfit ? misfit : mixed;
    }

    /** The last row that names the columns afresh, and does not just describe those of an earlier row. */
    private static TextRow lastOfNames(List<TextRow> rows) {
        TextRow names = rows.get(0);
        TextRow previous = names;
        for (TextRow row : rows.subList(1, rows.size())) {
            if (!describes(row, names, row.line() == previous.line() + 1)) {
                names = row;
            }
            previous = row;
        }
        return names;
    }

    /** Whether a row says more about the columns that another has named, as units do. */
    private static boolean describes(TextRow row, TextRow names, boolean adjacent) {
        if (hasRepeats(row) || row.words() < row.filledWidth() - 1) {
            return true;
        }
        if (namesTime(row)) {
            return false;
        }
        return HeadingUnits.isRowOfUnits(row) || (adjacent && !names.comment() && namesTime(names));
    }

    private static boolean namesTime(TextRow row) {
        return row.cells().stream()
                .anyMatch(cell -> HeadingUnits.isTime(HeadingUnits.split(cell).name()));
    }

    private static boolean hasRepeats(TextRow row) {
        Set<String> seen = new HashSet<>();
        return row.cells().stream().anyMatch(cell -> !cell.isEmpty() && !seen.add(cell));
    }
}
