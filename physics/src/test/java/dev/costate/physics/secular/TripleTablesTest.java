package dev.costate.physics.secular;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.costate.formats.DataTable;
import dev.costate.ode.ModelException;
import dev.costate.ode.Run;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TripleTablesTest {
    @TempDir
    Path folder;

    @Test
    void aTrajectoryKeepsBothEndsWithinItsLimitOnRows() {
        Triple triple = Triple.standard();
        var result = new TripleRun(
                triple, TripleTrajectory.simulation(triple, 2e4, 50).run().get(0));
        Path file = folder.resolve("trajectory.csv");

        int rows = TripleTrajectory.write(file, result, 50);

        DataTable table = DataTable.read(file);
        assertThat(result.run().steps()).isGreaterThanOrEqualTo(4000);
        assertThat(table.columns()).containsExactly("t", "a1", "e1", "g1", "e2", "g2", "inc");
        assertThat(table.rowCount()).isEqualTo(rows).isBetween(40, 50);
        assertThat(table.numbers("t")).startsWith(0).endsWith(2e4);
        assertThat(table.numbers("e1")).endsWith(result.last("e1"));
    }

    @Test
    void aPopulationWritesHowEachTripleEndsBesideItsOwnColumns() {
        DataTable given = DataTable.parse("name,inc,a_1\nlow,10,3\nhigh,80,4\n", "given.csv");
        TriplePopulation population = TriplePopulation.of(given, Triple.standard());
        List<Run> runs = population.simulation(2e4).run();
        Path file = folder.resolve("population.csv");

        population.write(file, runs);

        DataTable table = DataTable.read(file);
        assertThat(table.columns()).endsWith("final_inc", "e_max", "flips", "note", "name", "a_1");
        assertThat(table.text("name")).containsExactly("low", "high");
        TripleRun alone =
                Secular.evolve(List.of(Triple.standard().with("inc", 80)), 2e4).get(0);
        assertThat(table.numbers("e_max")[1]).isEqualTo(alone.maximumEccentricity());
        assertThat(population.warnings()).singleElement().asString().contains("are not used: a_1;");
        assertThatThrownBy(() -> population.results(runs.subList(0, 1)))
                .isInstanceOf(ModelException.class)
                .hasMessage("the population has 2 triples, but there are 1 runs");
    }
}
