package dev.costate.spark;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.spark.SparkConf;

/** The settings of a context that Costate starts itself. Each is a default, which a system property outranks. */
final class SparkSettings {
    /** The jars that an executor needs. The others read files and draw reports, which only the driver does. */
    private static final Pattern EXECUTOR_JAR = Pattern.compile(".*(costate-|asm-\\d|hipparchus-|jspecify-).*\\.jar");

    /** A line of jvm.options whose flag is marked for Spark. */
    private static final Pattern EXECUTOR_FLAG = Pattern.compile("(?m)^(-\\S+) +# also for:.*\\bspark\\b");

    private SparkSettings() {}

    static SparkConf forMaster(String master) {
        SparkConf settings = new SparkConf()
                .setMaster(master)
                .setIfMissing("spark.app.name", "costate")
                // An ensemble is checked against the driver's heap before it starts, and comes back a few
                // shares at a time.
                .setIfMissing("spark.driver.maxResultSize", "0")
                .setIfMissing("spark.ui.enabled", "false")
                .setIfMissing("spark.ui.showConsoleProgress", "false")
                .setIfMissing("spark.executor.extraJavaOptions", executorFlags());
        if (master.startsWith("local")) {
            settings.setIfMissing("spark.driver.host", "127.0.0.1")
                    .setIfMissing("spark.driver.bindAddress", "127.0.0.1");
        }
        boolean executorsAreInThisJvm = master.matches("local(\\[.*])?");
        if (!executorsAreInThisJvm) {
            giveExecutorsOurClasses(settings);
        }
        return settings;
    }

    /** The Vector API, and the marked flags of cli/jvm.options, which the build copies beside this class. */
    private static String executorFlags() {
        List<String> flags = new ArrayList<>(List.of("--add-modules=jdk.incubator.vector"));
        try (InputStream in = Objects.requireNonNull(
                SparkSettings.class.getResourceAsStream("jvm.options"), "the jar lacks jvm.options")) {
            EXECUTOR_FLAG
                    .matcher(new String(in.readAllBytes(), UTF_8))
                    .results()
                    .forEach(line -> flags.add(line.group(1)));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return String.join(" ", flags);
    }

    private static void giveExecutorsOurClasses(SparkConf settings) {
        List<Path> needed = executorClassPath();
        // Folders of classes, as in a development tree, cannot be sent. The executors must then see the same files.
        if (needed.stream().anyMatch(Files::isDirectory)) {
            settings.setIfMissing(
                    "spark.executor.extraClassPath",
                    needed.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator)));
        } else {
            settings.setIfMissing(
                    "spark.jars",
                    needed.stream().map(entry -> entry.toUri().toString()).collect(Collectors.joining(",")));
        }
    }

    private static List<Path> executorClassPath() {
        List<Path> needed = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (entry.isEmpty()) {
                continue;
            }
            Path path = Path.of(entry).toAbsolutePath();
            if (Files.isDirectory(path)
                    || EXECUTOR_JAR.matcher(String.valueOf(path.getFileName())).matches()) {
                needed.add(path);
            }
        }
        return needed;
    }
}
