// Builds the page from the data that ReportPage and ChartData wrote into it.

function unpack(packed) {
  const [size, offset, base64] = packed.split(" ");
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  const base = Number(offset);
  const stored = size === "8" ? new Float64Array(bytes.buffer) : new Float32Array(bytes.buffer);
  return new Float64Array(stored).map((value) => value + base);
}

function addSummary({ facts, notices }) {
  const list = element(document.body, "dl", "facts");
  for (const [label, value] of facts) {
    const fact = element(list, "div");
    element(fact, "dt", "", label);
    element(fact, "dd", "", value);
  }
  const box = element(document.body, "div", "notices");
  for (const notice of notices) element(box, "p", "", notice);
}

// PathDrawing has made all names in these drawings text.
function addPaths({ paths }) {
  for (const [heading, drawings] of paths) {
    element(document.body, "h2", "", heading);
    const grid = element(document.body, "div", "grid");
    for (const drawing of drawings) element(grid, "figure").innerHTML = drawing;
  }
}

function addCharts({ sections, scope }, arrays) {
  const charts = sections.flatMap(([heading, members]) => {
    element(document.body, "h2", "", heading);
    const grid = element(document.body, "div", scope ? "grid stacked" : "grid");
    return members.map((chart) => {
      const lines = chart.series.map(([name, x, y, style]) => ({ name, x: arrays[x], y: arrays[y], style }));
      return new LineChart(grid, chart, lines);
    });
  });
  // Measuring all first lays the page out once instead of once for each chart.
  const widths = charts.map((chart) => chart.box.clientWidth);
  charts.forEach((chart, i) => chart.show(widths[i], scope));
  if (scope) charts.forEach((chart) => (chart.linked = charts));
  return charts;
}

// The scroll position travels in the history entry, which unlike web storage works for file: pages in every browser.
function keepReloading(seconds, status, charts) {
  const running = `In progress: this page reloads every ${seconds} s.`;
  let pointerIsDown = false;
  addEventListener("mousedown", (event) => (pointerIsDown = event.button === 0), true);
  addEventListener("mouseup", () => (pointerIsDown = false), true);
  status.textContent = running;
  setInterval(() => {
    const paused = charts.some((chart) => chart.zoomed);
    status.textContent = paused ? "In progress: reloading is paused while a chart is zoomed." : running;
    if (paused || pointerIsDown) return;
    history.replaceState({ scrollY }, "");
    location.reload();
  }, 1000 * seconds);
}

function buildPage() {
  const report = JSON.parse(document.getElementById("report").textContent);
  const arrays = document.getElementById("arrays").textContent.split("\n").filter(Boolean).map(unpack);
  const status = report.reloadSeconds > 0 ? element(document.body, "p", "status", "In progress") : null;
  addSummary(report);
  addPaths(report);
  const charts = addCharts(report, arrays);
  const help = `Hover for values, drag${report.scope ? " or scroll" : ""} to zoom, shift-drag to pan, double-click to reset.`;
  element(document.body, "footer", "", `${help} Made by Costate with uPlot.`);
  if (history.state) {
    scrollTo(0, history.state.scrollY);
    history.replaceState(null, "");
  }
  if (status) keepReloading(report.reloadSeconds, status, charts);
}

buildPage();
