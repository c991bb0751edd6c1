package dev.costate.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvWriterTest {
    @TempDir
    Path folder;

    @Test
    void quotesTextAndDisarmsFormulasButNotNumbers() {
        Path file = folder.resolve("table.csv");
        CsvWriter.write(file, List.of("run", "=x", "note"), csv -> {
            csv.integer(0).number(0.1 + 0.2).text("a, \"b\"").endRow();
            csv.integer(1).number(Double.NaN).text("-1+A1").endRow();
            csv.integer(2).number(-1e-300).text("-1.5").endRow();
        });
        assertThat(file).hasContent("""
                run,'=x,note
                0,0.30000000000000004,"a, ""b""\"
                1,NaN,'-1+A1
                2,-1.0E-300,-1.5
                """);
        assertThat(DataTable.read(file).numbers("=x")).containsExactly(0.1 + 0.2, Double.NaN, -1e-300);
        assertThat(DataTable.read(file).text("note")).containsExactly("a, \"b\"", "-1+A1", "-1.5");
    }

    @ParameterizedTest
    @ValueSource(strings = {"-0.5+0.25j", "+1e-3-2E5i", "-2j", "-nan", "-inf+nanj", "-1.0 2.0 -3.0", "-", "--"})
    void valuesThatStartWithASignComeOutAsTheyAre(String cell) {
        Path file = folder.resolve("table.csv");
        CsvWriter.write(file, List.of("x"), csv -> csv.text(cell).endRow());
        assertThat(file).hasContent("x\n" + cell);
    }

    @ParameterizedTest
    @ValueSource(strings = {"-1+2", "-1 +2", "-1 - 2", "-2j+A1", "-info()", "+J1", "=1", "@1", "-nan(A1)"})
    void whatOnlyStartsLikeAValueStaysText(String cell) {
        Path file = folder.resolve("table.csv");
        CsvWriter.write(file, List.of("x"), csv -> csv.text(cell).endRow());
        assertThat(file).hasContent("x\n'" + cell);
    }

    @Test
    void aRowOfTheWrongWidthWritesNothing() {
        Path file = folder.resolve("table.csv");
        assertThatThrownBy(() -> CsvWriter.write(file, List.of("a", "b"), CsvWriter::endRow))
                .hasMessage("a row has 0 cells, but there are 2 columns");
        assertThat(folder).isEmptyDirectory();
    }
}
