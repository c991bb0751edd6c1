package dev.costate.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** In these tables, ~ stands for a line end. */
class DataTableTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "t,y~0,1.5~2,-0.001",
                "t\ty\r\n0\t1.5\r\n2\t-1e-3\r\n",
                "t;y~0;1,5~2;-0,001",
                "sep=;~t;y~0;1.5~2;-0.001",
                "t\ty~0\t1,5~2\t−1,0E-3",
                "t y~0 1,5~2 -0,001",
                "  t     y~  0.   1.5D0 # first~  2\t-1D-3  ",
                "\"t\",\"y\"~\"0\",\"1,5\"~\"2\",\"-0,001\"",
                "# from the lab, 2017~t, y~0, 1.5 # first~# gap~~2, -.001~",
                "# run 7~# t y~0.0e+00 1.5e+00~2.0e+00 -1.0e-03",
                "# t,y~# measured on the small rig~0,1.5~2,-0.001",
                ",t,y~0,0,1.5~1,2,-0.001",
                "Unnamed: 0,t,y~0,0,1.5~1,2,-0.001",
                "\"t\" \"y\"~\"1\" 0 1.5~\"2\" 2 -0.001",
                "Experiment 3~t,y~0,1.5~2,-0.001",
                "Experiment 3~t y~0 1.5~2 -0.001",
                "Drop test,~Rate,100~,~t,y~0,1.5~,~2,-0.001~,",
                "Heights, by day~~t;y~0;1,5~2;-0,001",
                "t,y,~0,1.5,~2,-0.001,",
                "t,y~0,1.5,~2,-0.001,",
                "t,y~s,m/s~0,1.5~2,-0.001",
                "t,y~0,1.5~t,y~2,-0.001"
            })
    void everyWayOfSavingGivesTheSameTable(String text) {
        DataTable table = parse(text);
        assertThat(table.columns()).containsExactly("t", "y");
        assertThat(table.numbers("t")).containsExactly(0, 2);
        assertThat(table.numbers("y")).containsExactly(1.5, -0.001);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            y~1,5~2                 | 1.5
            y~1.234~2               | 1.234
            t;y~0;1,234             | 1.234
            t y~0,5 1,234           | 1.234
            t;y~0;1.234,5           | 1234.5
            t;y~0;1 234,5           | 1234.5
            t,y~0,"1,234,567"       | 1234567
            t,y~0,-Inf              | -Infinity
            y,1,2~7,8,9             | 7
            name,y~a b c,4~d,NA     | 4
            """)
    void readsTheFirstValue(String text, double expected) {
        assertThat(parse(text).numbers("y")[0]).isEqualTo(expected);
    }

    @Test
    void missingValuesAreNaN() {
        DataTable table = parse("y,t~,0~NA,1~nan,2~#N/A,3~4,4");
        assertThat(table.numbers("y")).containsExactly(Double.NaN, Double.NaN, Double.NaN, Double.NaN, 4);
        assertThatThrownBy(() -> table.finiteNumbers("y"))
                .hasMessage("d.csv:2: column \"y\" must be a finite number, not empty");
    }

    @Test
    void keepsTextAndLineNumbers() {
        DataTable table = parse("case,y~\"a, \"\"b\"\"~c\",1.50~~run #3,2");
        assertThat(table.text("case")).containsExactly("a, \"b\"\nc", "run #3");
        assertThat(table.text("y")).containsExactly("1.50", "2");
        assertThat(table.error(1, "out of order")).hasMessage("d.csv:5: out of order");
    }

    @Test
    void letterCaseMattersOnlyWhereThereIsDoubt() {
        DataTable table = parse("Year,ab,AB~1,2,3");
        assertThat(table.findColumn("year")).isEqualTo("Year");
        assertThat(table.numbers("AB")).containsExactly(3);
        assertThatThrownBy(() -> table.numbers("Ab")).hasMessageContaining("could be the column \"ab\" or \"AB\"");
        assertThatThrownBy(() -> table.numbers("yaer")).hasMessageEndingWith("did you mean \"Year\"?");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ~                       | d.csv: the file is empty
            0,1~2,3                 | needs a first row that names its columns
            t,y                     | d.csv:1: the table has no rows
            t,y,t~1,2,3             | two columns are named "t"
            t,y~0,1,5~1,2,5         | d.csv:2: this row has 3 cells, but the header on line 1 has 2; decimal commas
            t y~1 2 3~2 4 5         | d.csv:2: this row has 3 cells
            t,y~0,1~1,2~2           | d.csv:4: this row has 1 cell
            n,y~a,1~b,2~Total,7     | d.csv:4: this looks like a row of totals
            t,,y~0,1,2              | column 2 has a value but no name
            t,y~0,1~1,"2~2,3        | d.csv:3: a quoted cell lacks its closing quote
            t,y~0,1~1,2f            | d.csv:3: column "y" must be a number, not "2f"
            t,y~0,oops~1,2          | d.csv:2: column "y" must be a number
            y,t~#DIV/0!,1~1,2       | d.csv:2: column "y" must be a number
            t,y~0,"1,234"           | which could mean 1.234 or 1234
            t;y~0,5;1.234           | which could mean 1.234 or 1234
            """)
    void refusesWhatIsBrokenOrAmbiguous(String text, String message) {
        assertThatThrownBy(() -> parse(text).numbers("y"))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(message);
    }

    @Test
    void randomTextGivesATableOrAClearError() {
        var random = new Random(3);
        String alphabet = "ty0123,,;;\t  ~~~\"#.-e";
        for (int trial = 0; trial < 20_000; trial++) {
            var text = new StringBuilder();
            random.ints(random.nextInt(25), 0, alphabet.length()).forEach(i -> text.append(alphabet.charAt(i)));
            try {
                DataTable table = parse(text.toString());
                table.columns().forEach(name -> assertThat(table.numbers(name)).hasSize(table.rowCount()));
            } catch (FormatException e) {
                assertThat(e.getMessage()).startsWith("d.csv:").doesNotContain("\n");
            }
        }
    }

    private static DataTable parse(String text) {
        return DataTable.parse(text.replace('~', '\n'), "d.csv");
    }
}
