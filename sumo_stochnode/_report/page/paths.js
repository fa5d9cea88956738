// A card for each named path: its travel times, and its time-space diagram with the green bands.

function pathCard(path, report) {
  const { period, network } = report;
  const shown = path.windows[period];
  const seconds = (value) => (value === null ? "blocked" : `${formatNumber(value)} s`);
  const figures = { "Free flow": path.free.at(-1), Mean: path.mean[period], Median: path.p50[period], "95th percentile": path.p95[period] };
  const ends = [path.edges[0], path.edges.at(-1)].map((edge) => edgeLabel(network, edge)).join(" to ");
  const widest = largest((shown.band?.spans ?? []).map(([from, to]) => to - from));
  const band = widest ? `The widest band through all signals lasts ${seconds(widest)}.` : "No band runs through all signals.";
  const keys = { priority: "green", red: "red", through: "band through all signals", between: "band between two", vehicle: "a vehicle" };
  return html(
    "section",
    { class: "card detail path" },
    html("h2", {}, path.name),
    html("p", { class: "note" }, `${ends} · ${formatNumber(path.metres.at(-1))} m · entering ${formatPeriod(report.bounds, period)}`),
    html("dl", {}, Object.entries(figures).map(([label, value]) => html("div", {}, html("dt", {}, label), html("dd", {}, seconds(value))))),
    timeSpaceDiagram(path, shown, network, Math.max(340, Math.min(byId("paths").clientWidth - 34, 1100))),
    html("p", { class: "key" }, Object.entries(keys).map(([kind, label]) => html("span", {}, html("i", { class: kind }), label))),
    html("p", { class: "note" }, `${shown.band ? band : "The path has no signal."} Bands move at the free speed. Greens are effective ones, and a vehicle's wait is drawn at the stop line.`),
  );
}

function timeSpaceDiagram(path, shown, network, width) {
  const [height, left, top, bottom] = [380, 48, 18, 24];
  const x = (time) => (time / shown.length) * (width - left - 10);
  const y = (place) => top + (1 - path.metres[place] / (path.metres.at(-1) || 1)) * (height - top - bottom);
  const bands = (band, kind) => {
    const places = multiples(1, band.from, band.to);
    const side = (time) => places.map((place) => `${x(time + path.free[place])},${y(place)}`);
    return band.spans.map(([from, to]) => svg("polygon", { class: kind, points: [...side(from), ...side(to).reverse()].join(" ") }));
  };
  const light = (kind, place, [from, to]) => svg("line", { class: `light ${kind}`, x1: x(from), x2: x(to), y1: y(place), y2: y(place) });
  const track = (times) => {
    const reached = (place) => Math.min(times[place - 1] + path.free[place] - path.free[place - 1], times[place]);
    const points = times.flatMap((time, place) => (place ? [reached(place), time] : [time]).map((each) => `${x(each)},${y(place)}`));
    return svg("polyline", { class: "vehicle", points: points.join(" ") });
  };
  let lastLabel = Infinity;
  const signalLabels = shown.greens.filter(({ place }) => lastLabel - y(place) > 16 && (lastLabel = y(place)));
  const plot = svg(
    "svg",
    { x: left, width: x(shown.length), height, class: "plot" },
    shown.partBands.flatMap((band) => bands(band, "between")),
    shown.band ? bands(shown.band, "through") : [],
    shown.greens.flatMap(({ place, spans }) => [light("red", place, [0, shown.length]), ...spans.map((span) => light("priority", place, span))]),
    shown.vehicles.map(track),
    signalLabels.map(({ place }) => svg("text", { x: 3, y: y(place) - 6, class: "halo" }, edgeLabel(network, path.edges[place - 1]))),
  );
  const clockStep = CLOCK_STEPS.find((step) => x(step) >= 70);
  const clock = multiples(clockStep, shown.begin, shown.begin + 0.97 * shown.length).map((time) =>
    svg("text", { x: left + x(time - shown.begin), y: height - 6, "text-anchor": "middle" }, formatClock(time, true)),
  );
  const metres = [0, ...signalLabels.map(({ place }) => place)].map((place) => svg("text", { x: left - 5, y: y(place) + 4, "text-anchor": "end" }, `${path.metres[place]} m`));
  const floor = svg("line", { class: "grid", x1: left, x2: width - 10, y1: y(0), y2: y(0) });
  return svg("svg", { class: "time-space", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Time-space diagram" }, floor, plot, clock, metres);
}
