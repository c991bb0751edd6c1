package dev.costate.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.net.httpserver.HttpServer;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import dev.costate.formats.ReportPage;
import java.io.File;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;

/** Opens pages in Chromium, with a script added that acts as a user. It may await {@code pause()}, and ends with {@code finish(seen)}. */
record Browser(Path folder) {
    Node visit(ReportPage page, String script) throws IOException, InterruptedException {
        return visit(page.html(), script);
    }

    Node visit(String html, String script) throws IOException, InterruptedException {
        Path file = folder.resolve("report.html");
        Files.writeString(file, withScript(html, script));
        return open(file.toUri());
    }

    /** The script gets into a served page through a relay on the loopback address. */
    Node visit(URI served, String script) throws IOException, InterruptedException {
        HttpServer relay = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        relay.createContext(served.getPath(), exchange -> {
            try (exchange) {
                var onward = (HttpURLConnection)
                        served.resolve(exchange.getRequestURI().getPath())
                                .toURL()
                                .openConnection(Proxy.NO_PROXY);
                onward.setRequestMethod(exchange.getRequestMethod());
                String body = new String(onward.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
                exchange.getResponseHeaders().set("Content-Type", onward.getContentType());
                exchange.sendResponseHeaders(200, 0);
                exchange.getResponseBody()
                        .write((body.startsWith("<") ? withScript(body, script) : body)
                                .getBytes(StandardCharsets.UTF_8));
            }
        });
        relay.start();
        try {
            return open(URI.create("http://localhost:" + relay.getAddress().getPort() + served.getPath()));
        } finally {
            relay.stop(0);
        }
    }

    private static String withScript(String html, String script) {
        return html.replace("</head>", "<script>const errors = []; onerror = (e) => errors.push(e);</script></head>")
                + """
                <script type="module">
                const pause = () => new Promise((done) => setTimeout(done, 50));
                const finish = (seen) => console.log(`SEEN ${JSON.stringify({ seen, errors })} END`);
                await pause();
                """ + script + "</script>";
    }

    private Node open(URI page) throws IOException, InterruptedException {
        Process browser = start(page);
        try {
            String report = Assertions.assertTimeoutPreemptively(Duration.ofMinutes(2), () -> awaitReport(browser));
            Node result = Json.parse(report, "the browser's console");
            assertThat(result.get("errors").asList()).isEmpty();
            return result.get("seen");
        } finally {
            // Its child processes would go on writing to the profile while the folder is deleted.
            List<ProcessHandle> children = browser.descendants().toList();
            browser.destroyForcibly().waitFor();
            children.forEach(ProcessHandle::destroyForcibly);
        }
    }

    /** The JSON that the script's call of finish writes to the console. */
    private static String awaitReport(Process browser) {
        Pattern report = Pattern.compile("SEEN (.*) END");
        return browser.errorReader(StandardCharsets.UTF_8)
                .lines()
                .flatMap(line -> report.matcher(line).results())
                .findFirst()
                .orElseThrow()
                .group(1);
    }

    private Process start(URI page) throws IOException {
        Optional<Path> chromium = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .flatMap(entry -> Stream.of(Path.of(entry, "chromium"), Path.of(entry, "chromium-browser")))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(chromium.isPresent(), "chromium is not on the PATH");
        List<String> command = new ArrayList<>(List.of(
                chromium.orElseThrow().toString(),
                "--headless",
                "--use-angle=swiftshader",
                "--enable-unsafe-swiftshader",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost",
                "--user-data-dir=" + folder.resolve("profile"),
                "--enable-logging=stderr",
                page.toString()));
        if (System.getProperty("user.name").equals("root")) {
            command.add(1, "--no-sandbox");
        }
        return new ProcessBuilder(command)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
    }
}
