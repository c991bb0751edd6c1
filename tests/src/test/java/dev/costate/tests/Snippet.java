package dev.costate.tests;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A fenced block of the README or the manual. */
record Snippet(String page, String text) {
    static List<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.list(Checkout.ROOT.resolve("docs"))) {
            return Stream.concat(
                            Stream.of(Checkout.ROOT.resolve("README.md")),
                            docs.filter(file -> file.toString().endsWith(".md")).sorted())
                    .toList();
        }
    }

    static List<Snippet> in(String language) throws IOException {
        Pattern fence = Pattern.compile("(?ms)^```" + language + "\\R(.*?)^```");
        List<Snippet> found = new ArrayList<>();
        for (Path page : pages()) {
            fence.matcher(Files.readString(page))
                    .results()
                    .forEach(block -> found.add(new Snippet(page.getFileName().toString(), block.group(1))));
        }
        return found;
    }

    @Override
    public String toString() {
        return page + ": " + text.lines().findFirst().orElse("");
    }
}
