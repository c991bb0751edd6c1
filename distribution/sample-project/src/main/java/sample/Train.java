package sample;

import dev.costate.formats.Json;
import dev.costate.workbench.ModelFile;
import java.nio.file.Path;
import java.util.Map;

/** Trains the model file that it is given. */
public final class Train {
    private Train() {}

    public static void main(String[] args) {
        double cost = ModelFile.read(Path.of(args[0])).training().run().cost();
        System.out.println(Json.indented(Map.of("cost", cost)));
    }
}
