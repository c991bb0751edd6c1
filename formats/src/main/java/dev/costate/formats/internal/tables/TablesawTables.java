package dev.costate.formats.internal.tables;

import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.Table;

/** The only code that runs Tablesaw, which takes most of a second to load. */
public final class TablesawTables {
    private TablesawTables() {}

    public static Table of(JoinedSeries series) {
        Table table = Table.create("log");
        for (int column = 0; column < series.names.size(); column++) {
            table.addColumns(DoubleColumn.create(series.names.get(column), series.columns.get(column)));
        }
        return table;
    }
}
