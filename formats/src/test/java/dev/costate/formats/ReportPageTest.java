package dev.costate.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReportPageTest {
    @Test
    void namesCannotBecomeMarkup() {
        String name = "</script><!--<img src=x>";
        Chart chart = Chart.of(name, name, List.of(Series.of(name, new double[1], new double[1])));
        String html = ReportPage.titled(name)
                .withFact(name, name)
                .withNotice(name)
                .withSection(name, List.of(chart))
                .html();
        assertThat(html).doesNotContain("<img", "<!--", "<link", "<script src");
    }

    @Test
    void aLargeEnsembleTakesAFewMegabytes() {
        var random = new Random(4);
        double[] t = IntStream.range(0, 301).asDoubleStream().toArray();
        List<Series> runs = IntStream.range(0, 96)
                .mapToObj(run -> Series.of("run " + run, t, random.doubles(301).toArray()))
                .toList();
        ReportPage page = ReportPage.titled("p").withSection("s", Collections.nCopies(20, Chart.of("y", "t", runs)));
        assertThat(page.html().length()).isLessThan(3_500_000);
    }

    @Test
    void refusesSeriesOfUnequalLength() {
        assertThatThrownBy(() -> Series.of("u", new double[2], new double[3]))
                .hasMessage("the series \"u\" has 2 x values but 3 y values");
    }
}
