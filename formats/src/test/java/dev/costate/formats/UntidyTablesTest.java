package dev.costate.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What people and instruments put around their data. In these tables, ~ stands for a line end. */
class UntidyTablesTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "time,y~hours,mM~0,1.5~2,4",
                "time,y~seconds,volts~0,1.5~2,4",
                "time,y~fortnights,furlongs~0,1.5~2,4",
                "time,y~h,~0,1.5~2,4",
                "time,y~s,1~0,1.5~2,4",
                "time,y~,ppm~0,1.5~2,4",
                "time y~ms ms~0 1.5~2 4",
                "# time y~# s m~0 1.5~2 4",
                "time,y~h,mM~0,1.5~time,y~h,mM~2,4",
                "TOA5,CR1000,1234,Std.32~time,RECORD,y~TS,RN,Deg C~,,Avg~0,1,1.5~2,2,4",
                "Model,S100~Record Length,2500~Sample Interval,4e-6~~TIME,y~0,1.5~2,4",
                "Model,S100~Record Length,2500~TIME,y~s,V~0,1.5~2,4",
                "Time,noon~Gain,10~time,y~0,1.5~2,4",
                "Site,north,x~Samples,2,3~~time,y,z~0,1.5,1~2,4,1",
                "A,1~B,2~C,3~D,4~E,5~~time,y,z~0,1.5,1~2,4,1",
                "Operator: Kim~Rate: 100 Hz~Gain: 1 2 3~~time\ty~0\t1.5~2\t4",
                "Gerät;XY~Rate;0,5~~time;y~s;V~0;1,5~2;4",
                "Time (h),y (mg/L)~0,1.5~2,4",
                "time[s];Y [°C]~0;1,5~2;4",
                "t/s,y / V~0,1.5~2,4",
                "\"Time, min\",y in mg/L~0,1.5~2,4",
                "t (s),T,y (m/s)~0,300,1.5~2,301,4",
                "time,y,,~0,1.5,,~2,4,,mean~,,,",
                "time,y,,,~0,1.5,,mean,2.75~2,4,,most,4~,,,least,1.5",
                "time,y,~0,1.5,cloudy~2,4,clear",
                "time,y~0,1.5~2,4~~Source: the small rig",
                "time,y~0,1.5~#1,99~# 1.5,99~2,4",
                "id,time,y~A,0,1.5~#3,2,4",
                "id,time,y~#1,0,1.5~#2,2,4",
                "colour time y~#ff0000 0 1.5~#00ff00 2 4",
                "id,time,y~A,0,1.5~# B,1,99~C,2,4~#Total,2,5.5"
            })
    void ordinaryTablesAreReadQuietly(String text) {
        DataTable table = parse(text);
        assertThat(table.numbers(table.timeColumn(null))).containsExactly(0, 2);
        assertThat(table.numbers("y")).containsExactly(1.5, 4);
        assertThat(table.warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            n,y~a,1~b,3~Total,4                         | 1 3     | d.csv:4: 1 row is left out as a summary
            n,y,z~a,1,0~b,3,0~Average,2,0               | 1 3     | left out as a summary
            n;y~a;0,25~b;0,75~Summe;1                   | .25 .75 | left out as a summary
            id,n,y~1,a,1~2,b,3~,Total,4                 | 1 3     | left out as a summary
            id,n,y~1,a,1~2,b,4~3,Mean dose,2.5          | 1 4     | left out as a summary
            n,y~a,1~b,3~Total,4~Mean,2                  | 1 3     | 2 rows, on lines 4, 5
            n,y~a,1~b,3~~Min,1~Max,3~Std. dev.,1.41~N,2 | 1 3     | 4 rows
            t,y~0,1~1,3~Average,7                       | 1 3     | left out as a summary
            n,y,z~a,1,1~b,3,1~Total,4                   | 1 3     | left out as a summary
            n,y~a,1~b,3~,4                              | 1 3     | left out as a summary
            n,y,z~a,1,2~b,3,2~c,4,3~Yhteensä,8,7        | 1 3 4   | left out as a summary
            n,y~a,1~b,3~A Total,4~c,5~d,2~B Total,7~Grand Total,11 | 1 3 5 2 | 3 rows
            ,y~a,1~b,5~count,2~mean,3~min,1~25%,2~max,5 | 1 5     | 5 rows
            n,y~a,1~b,4~All,2.5                         | 1 4     | left out as a summary
            Site,3~n,t,y~,h,mM~#1,0,1~#2,2,4~Mean,1,2.5 | 1 4     | left out as a summary
            n,y~a,1~b,3~max,3                           | 1 3 3   | taken as data
            y,z~1,2~3,2~4,3~8,7                         | 1 3 4 8 | taken as data
            n,y~a,1~#b,2~c,3                            | 1 3     | d.csv:3: 1 row is taken as a comment
            n,y~5mg,1~#10mg,2~20mg,3                    | 1 3     | taken as a comment
            id,y~1,1~#2,2~3,3                           | 1 3     | taken as a comment
            n,t,y~a,x,n.d.~b,0,2~c,1,3                  | 2 3     | since it has no numbers
            n,y~a,1~b,2~c                               | 1 2     | since it has no numbers
            """)
    void doubtfulRowsAreNamed(String text, String values, String warning) {
        DataTable table = parse(text);
        assertThat(table.numbers("y")).containsExactly(numbers(values));
        assertThat(table.warnings()).singleElement().asString().contains(warning);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            n,y~min,1~mean,2~max,3                      | 1 2 3
            n,y~low,1~high,9~average,4                  | 1 9 4
            n,y,z~calm,1,0~gust,3,0~max thrust,7,0      | 1 3 7
            y,unit~1,min~2,min~3,min                    | 1 2 3
            n,y~free,1~total,2~free,3~total,6           | 1 2 3 6
            t,y~0,0~1,2~2,4~3,6                         | 0 2 4 6
            n,y,z~a,1,.25~b,2,.5~c,3,.75                | 1 2 3
            n,y,z~a,1,0~b,2,1~7 min,1,0~30 min,1,0      | 1 2 1 1
            n,y~low,1~high,3~average,2~max thrust,9     | 1 3 2 9
            n,y~0%,0~100%,8~25%,2~50%,4                 | 0 8 2 4
            n,y,z~first,1,0~second,0,1~all,1,1          | 1 0 1
            y,note~1,5~2,6~3,max                        | 1 2 3
            n,y~base,1~#2 engine out,2~gust,3           | 1 2 3
            """)
    void dataThatOnlyLookLikeSomethingElseAreKept(String text, String values) {
        DataTable table = parse(text);
        assertThat(table.numbers("y")).containsExactly(numbers(values));
        assertThat(table.warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            n,y~a,1~b,oops~c,3          | d.csv:3: column "y" must be a number
            t,y~0,1~y,t~2,3             | d.csv:3: column "y" must be a number
            t,y,note~0,1,5,ok~1,2,5,ok  | decimal commas
            t,y,~0,1,5~1,2,5            | decimal commas
            t,y (m),y (ft)~0,1,3.3      | could be the column "y (m)" or "y (ft)"
            t,y[0]~0,1                  | there is no column "y"
            t,y/V~0,1                   | there is no column "y"
            """)
    void whatIsBrokenStaysRefused(String text, String message) {
        assertThatThrownBy(() -> parse(text).numbers("y")).hasMessageContaining(message);
    }

    @Test
    void headingsAndLabelsStayAsWritten() {
        DataTable table = parse("case,dose (mg),rate~,,1/h~base,1,2~#2 out,3,4");
        assertThat(table.columns()).containsExactly("case", "dose (mg)", "rate");
        assertThat(table.text("case")).containsExactly("base", "#2 out");
        assertThat(List.of(table.unit("case"), table.unit("dose"), table.unit("rate")))
                .containsExactly("", "mg", "1/h");
    }

    @Test
    void expectedNamesSettleWhichRowIsTheHeader(@TempDir Path folder) throws IOException {
        List<String> tops = List.of(
                "label,y~words,furlongs~",
                "Model,S100~Length,2500~~label,y~",
                "Run,Alpha~m,y~",
                "Key,Value~" + "Setting,1~".repeat(300) + "label,y~");
        for (String top : tops) {
            Path file = Files.writeString(folder.resolve("d.csv"), (top + "a,1~b,2").replace('~', '\n'));
            assertThat(DataTable.read(file, List.of("y")).numbers("y")).containsExactly(1, 2);
        }
    }

    @Test
    void aTableAboveAnotherIsNoPreamble(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("d.csv"), "label,y\na,1\nb,2\nid,y\n1,5\n2,6");
        assertThatThrownBy(() -> DataTable.read(file, List.of("y")).numbers("y"))
                .hasMessageContaining("d.csv:4: column \"y\" must be a number");
    }

    @Test
    void roundedSummariesOfRandomTablesAreFoundAndNoDataAreLost() {
        var random = new Random(16);
        for (int trial = 0; trial < 300; trial++) {
            double[] y = random.doubles(2 + random.nextInt(30), 1, 1000).toArray();
            var text = new StringBuilder("label,y~");
            for (int row = 0; row < y.length; row++) {
                text.append(String.format(Locale.ROOT, "run %d,%.6f~", row, y[row]));
            }
            assertThat(parse(text.toString()).warnings()).isEmpty();
            double sum = Arrays.stream(y).sum();
            text.append(String.format(Locale.ROOT, "Total,%.1f~Average,%.2f", sum, sum / y.length));
            assertThat(parse(text.toString()).rowCount()).isEqualTo(y.length);
        }
    }

    private static double[] numbers(String text) {
        return Arrays.stream(text.split(" ", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    private static DataTable parse(String text) {
        return DataTable.parse(text.replace('~', '\n'), "d.csv");
    }
}
