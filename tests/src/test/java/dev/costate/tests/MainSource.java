package dev.costate.tests;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A source file of the product, with the qualified name of its top-level class. */
record MainSource(String className, String text) {
    /** The files of each module that lies directly within the folder. */
    static List<MainSource> ofModulesIn(Path folder) throws IOException {
        List<MainSource> sources = new ArrayList<>();
        try (Stream<Path> modules = Files.list(folder)) {
            for (Path module : modules.sorted().toList()) {
                Path root = module.resolve("src/main/java");
                if (Files.isDirectory(root)) {
                    sources.addAll(under(root));
                }
            }
        }
        return sources;
    }

    private static List<MainSource> under(Path root) throws IOException {
        List<MainSource> sources = new ArrayList<>();
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.sorted().toList()) {
                String name = root.relativize(file)
                        .toString()
                        .replace(file.getFileSystem().getSeparator(), ".");
                if (name.endsWith(".java") && !name.endsWith("package-info.java")) {
                    String className = name.substring(0, name.length() - ".java".length());
                    sources.add(new MainSource(className, Files.readString(file)));
                }
            }
        }
        return sources;
    }

    String simpleName() {
        return className.substring(className.lastIndexOf('.') + 1);
    }
}
