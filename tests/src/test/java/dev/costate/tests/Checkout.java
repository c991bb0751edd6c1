package dev.costate.tests;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Where the tests find their inputs. */
final class Checkout {
    static final Path ROOT = Path.of(System.getProperty("costate.root")).toAbsolutePath();

    private Checkout() {}

    static Path example(String name) {
        return ROOT.resolve("examples").resolve(name);
    }

    /** A file among this module's test resources. */
    static Path fixture(String name) {
        return ROOT.resolve("tests/src/test/resources").resolve(name);
    }

    /**
     * A file of the reference data beside the checkout. Without that data, the test is skipped. .ci/skips.py knows such a
     * skip by the words "reference data" in its reason.
     */
    static Path shared(String name) {
        Path folder = ROOT.resolveSibling("shared");
        assumeTrue(Files.isDirectory(folder), "the reference data is not at " + folder);
        return folder.resolve(name);
    }
}
