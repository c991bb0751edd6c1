package dev.costate.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.ode.Cluster;
import dev.costate.ode.Model;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import java.util.List;
import java.util.Random;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;

/** A small limit on a job's results stands in for Spark's usual one of 1 GB. */
class LargeRepliesTest {
    private static JavaSparkContext limitedContext() {
        return new JavaSparkContext(new SparkConf()
                .setMaster("local[2]")
                .setAppName("large replies")
                .set("spark.ui.enabled", "false")
                .set("spark.driver.host", "127.0.0.1")
                .set("spark.driver.bindAddress", "127.0.0.1")
                .set("spark.driver.maxResultSize", "1m"));
    }

    private static double[] drawn(int count) {
        return new Random(count).doubles(count).toArray();
    }

    @Test
    void repliesOfAnySizeComeBackWholeAndInOrder() {
        var m = Model.builder("decay");
        var x = m.state("x", m.scenario("x0"));
        m.rate(x, x.times(-1));
        Simulation local = Simulation.of(m.build())
                .over(Scenarios.grid("x0", 1, 2, 35), Span.of(0, 1))
                .saving(Saving.every(1e-4));

        try (JavaSparkContext context = limitedContext();
                Cluster cluster = SparkCluster.of(context)) {
            List<Integer> sizes = List.of(3, 300_000, 0, 70_000, 5);
            List<double[]> replies = cluster.map(LargeRepliesTest::drawn, sizes);
            for (int i = 0; i < sizes.size(); i++) {
                assertThat(replies.get(i)).isEqualTo(drawn(sizes.get(i)));
            }

            List<Run> expected = local.run();
            List<Run> runs = local.on(cluster).run();
            assertThat(runs).hasSize(35);
            for (int run = 0; run < runs.size(); run++) {
                assertThat(runs.get(run).signal("x"))
                        .isEqualTo(expected.get(run).signal("x"));
            }
            assertThat(runs.get(34).signal("x")[10_000]).isCloseTo(2 / Math.E, within(1e-5));
        }
    }
}
