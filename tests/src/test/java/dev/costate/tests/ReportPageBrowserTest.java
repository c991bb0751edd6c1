package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.formats.Chart;
import dev.costate.formats.Node;
import dev.costate.formats.ReportPage;
import dev.costate.formats.Series;
import dev.costate.formats.TimeSeriesLog;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("full")
class ReportPageBrowserTest {
    private static final String MARKUP = "</script><!--<b>";
    private static final double[] X = {0, 1, 2, 3, 4};

    @TempDir
    Path folder;

    @Test
    void drawsChartsThatAnswerThePointer() throws Exception {
        Series backwards = Series.of("back", new double[] {4, 1.5, 0}, new double[] {50, 60, 70});
        List<Chart> charts = List.of(
                Chart.of("runs", "t", List.of(line(0, 1, 4, 9, 16).highlighted(), backwards)),
                chart(1, 1e-20, 1e-40, 1e-60, 1e-80).withLogY(),
                chart(-1, 0, 1, Double.NaN, Double.POSITIVE_INFINITY).withLogY(),
                Chart.of("epoch", "t", List.of(Series.of("y", aroundBillion(), aroundBillion()))),
                chart(-1.7e308, 0, 3, 0, 1.7e308),
                chart(5, 5, 5, 5, 5),
                Chart.of("nothing", "t", List.of()));
        Node seen = visit(ReportPage.titled(MARKUP).withNotice(MARKUP).withSection(MARKUP, charts), """
                const areas = [...document.querySelectorAll(".u-over")];
                const mouse = (area, type, across) => {
                  const { left, width, bottom } = area.getBoundingClientRect();
                  const at = { clientX: left + across * width, clientY: bottom - 9, movementX: 1, bubbles: true };
                  area.dispatchEvent(new MouseEvent(type, at));
                };
                const tip = (area, across) => {
                  mouse(area, "mousemove", across);
                  return area.closest("figure").querySelector(".tip").textContent;
                };
                const isColoured = (canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
                  .data.some((red, i, all) => i % 4 === 0 && all[i + 3] > 200 && Math.abs(red - all[i + 2]) > 100);
                const seen = {
                  texts: [...document.querySelectorAll("h1, h2, .notices p, .empty")].map((e) => e.textContent),
                  drawn: [...document.querySelectorAll("canvas")].filter(isColoured).length,
                  tips: areas.map((area) => tip(area, 0.5)),
                };
                mouse(areas[0], "mousedown", 0.6);
                mouse(areas[0], "mousemove", 0.9);
                mouse(areas[0], "mouseup", 0.9);
                await pause();
                seen.zoomed = tip(areas[0], 0.5);
                mouse(areas[0], "dblclick", 0.5);
                await pause();
                finish({ ...seen, reset: tip(areas[0], 0.5) });
                """);
        assertThat(texts(seen.get("texts"))).containsExactly(MARKUP, MARKUP, MARKUP, "No finite values");
        assertThat(seen.get("drawn").asLong()).isEqualTo(6);
        assertThat(texts(seen.get("tips")))
                .containsExactly(
                        "t = 2y4back60 at 1.5",
                        "t = 2y1e-40",
                        "t = 1y0",
                        "t = 1000000000.002y1000000000.002",
                        "t = 2y3",
                        "t = 2y5");
        assertThat(seen.get("zoomed").asText()).isEqualTo("t = 3y9");
        assertThat(seen.get("reset").asText()).startsWith("t = 2y4");
    }

    @Test
    void reloadsAndKeepsItsScrollPosition() throws Exception {
        ReportPage page = ReportPage.titled("training").reloadingEvery(2);
        for (int i = 0; i < 8; i++) {
            page = page.withSection("section", List.of(chart(1, 2, 3, 4, 5)));
        }
        Node seen = visit(page, """
                if (performance.getEntriesByType("navigation")[0].type === "reload") finish(scrollY);
                else scrollTo(0, 700);
                """);
        assertThat(seen.asDouble()).isEqualTo(700);
    }

    @Test
    void aScopePansAndZoomsAllItsChartsTogether() throws Exception {
        var log = new TimeSeriesLog();
        for (int t = 0; t <= 100; t++) {
            log.add("a", t, 2 * t);
            log.add(MARKUP, t, 3 * t);
        }

        Node seen = visit(log.group("a", "first").scope("scope"), """
                const [upper, lower] = document.querySelectorAll(".u-over");
                const at = (area, across) => {
                  const { left, width, bottom } = area.getBoundingClientRect();
                  return { clientX: left + across * width, clientY: bottom - 9, movementX: 1, bubbles: true, cancelable: true };
                };
                const tipAtLeft = async () => {
                  await pause();
                  lower.dispatchEvent(new MouseEvent("mousemove", at(lower, 0.25)));
                  return lower.closest("figure").querySelector(".tip").textContent;
                };
                const seen = [await tipAtLeft()];
                upper.dispatchEvent(new WheelEvent("wheel", { ...at(upper, 0.5), deltaY: -100 }));
                seen.push(await tipAtLeft());
                upper.dispatchEvent(new MouseEvent("mousedown", { ...at(upper, 0.5), shiftKey: true }));
                upper.dispatchEvent(new MouseEvent("mousemove", at(upper, 0.25)));
                upper.dispatchEvent(new MouseEvent("mouseup", at(upper, 0.25)));
                seen.push(await tipAtLeft());
                upper.dispatchEvent(new MouseEvent("dblclick", at(upper, 0.5)));
                finish([...seen, await tipAtLeft()]);
                """);

        assertThat(texts(seen))
                .containsExactly(
                        "t = 25" + MARKUP + "75",
                        "t = 30" + MARKUP + "90",
                        "t = 50" + MARKUP + "150",
                        "t = 25" + MARKUP + "75");
    }

    private Node visit(ReportPage page, String script) throws IOException, InterruptedException {
        return new Browser(folder).visit(page, script);
    }

    private static double[] aroundBillion() {
        return new double[] {1e9, 1e9 + 0.001, 1e9 + 0.002, 1e9 + 0.003, 1e9 + 0.004};
    }

    private static Series line(double... y) {
        return Series.of("y", X, y);
    }

    private static Chart chart(double... y) {
        return Chart.of("chart", "t", List.of(line(y)));
    }

    private static List<String> texts(Node list) {
        return list.asList().stream().map(Node::asText).toList();
    }
}
