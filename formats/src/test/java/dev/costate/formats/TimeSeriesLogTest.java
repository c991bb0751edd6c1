package dev.costate.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimeSeriesLogTest {
    private final TimeSeriesLog log = new TimeSeriesLog();

    @TempDir
    Path folder;

    @Test
    void keepsCopiesOfAWalkUntilCleared() {
        double[] x = {0, 0};
        for (int t = 1; t <= 100; t++) {
            x[0] += 1;
            x[1] -= 2;
            assertThat(log.add("walk", t, x)).isEqualTo(t == 1);
        }

        assertThat(log.contains("walk")).isTrue();
        assertThat(log.get("walk").rows()).hasNumberOfRows(100);
        assertThat(log.get("walk").rows()[9]).containsExactly(10, -20);
        assertThatThrownBy(() -> log.add("walk", 101, 1)).hasMessageContaining("shape [2]");
        assertThatThrownBy(() -> log.add("walk", 0, x)).hasMessageContaining("turn back");
        assertThatThrownBy(() -> log.get("wlak")).hasMessageContaining("did you mean \"walk\"");
        log.clear();
        assertThat(log.contains("walk")).isFalse();
    }

    /** The example of ODEHybrid's interpd. */
    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void interpolatesToEitherSideOfAJump(int sign) {
        double[] times = {2.76, 2.91, 3, 3, 3.12};
        double[] values = {0.2, 0.3, 0.4, 1.1, 1.2};
        IntStream.range(0, 5).forEach(i -> log.add("x", sign * times[i], values[i]));
        TimeSeries x = log.get("x");
        double[] wanted = DoubleStream.iterate(2.8, time -> time + 0.1)
                .limit(4)
                .map(time -> sign * time)
                .toArray();

        assertThat(Arrays.stream(wanted).map(time -> x.at(time)[0]).toArray())
                .containsExactly(new double[] {0.226667, 0.293333, 1.1, 1.183333}, within(1e-6));
        assertThat(Arrays.stream(wanted).map(time -> x.before(time)[0]).toArray())
                .containsExactly(new double[] {0.226667, 0.293333, 0.4, 1.183333}, within(1e-6));
        assertThatThrownBy(() -> x.at(4)).hasMessageContaining("outside");
    }

    @Test
    void joinsSeriesWithTheirOwnTimesIntoOneTable() {
        log.add("P", 0, new double[][] {{1, 2}});
        log.add("P", 1, new double[][] {{3, 4}});
        log.add("P", 1, new double[][] {{5, 6}});
        log.add("T", 0.5, 7);
        log.add("T", 1, 8);
        log.hide("T").writeCsv(folder.resolve("log.csv"));

        DataTable read = DataTable.read(folder.resolve("log.csv"));

        assertThat(read.columns())
                .containsExactly("t", "P[0,0]", "P[0,1]", "T_")
                .isEqualTo(log.toTable().columnNames());
        assertThat(read.numbers("t")).containsExactly(0, 0.5, 1, 1);
        assertThat(read.numbers("P[0,1]")).containsExactly(2, Double.NaN, 4, 6);
        assertThat(log.toTable().doubleColumn("T_").asDoubleArray()).containsExactly(Double.NaN, 7, Double.NaN, 8);
    }

    /** Drawing text needs the system's fonts. */
    @Test
    @Tag("full")
    void plotsAPictureForEachGroupWithoutTheHiddenSeries() throws IOException {
        for (int t = 0; t < 50; t++) {
            log.add("var1", t, Math.sin(t / 5.0), t == 7 ? Double.POSITIVE_INFINITY : 1);
            log.add("var2", t, Double.NaN);
            log.add("foo", t, t);
            log.add("secret", t, 0);
        }

        List<Path> files = log.group("var1", "one")
                .group("foo", "one")
                .group("var2", "../two")
                .hide("secret")
                .writePictures(folder);

        assertThat(files).containsExactly(folder.resolve("one.png"), folder.resolve("_._two.png"));
        var picture = ImageIO.read(files.get(0).toFile());
        assertThat(picture.getHeight())
                .isEqualTo(2 * ImageIO.read(files.get(1).toFile()).getHeight());
        assertThat(Arrays.stream(picture.getRGB(
                                0, 0, picture.getWidth(), picture.getHeight(), null, 0, picture.getWidth()))
                        .filter(rgb -> Math.abs((rgb & 255) - (rgb >> 16 & 255)) > 100)
                        .count())
                .isGreaterThan(2000);
        assertThat(log.scope("page").html()).contains("var1").doesNotContain("secret");
    }
}
