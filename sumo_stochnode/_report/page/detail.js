// The panel about the selected edge.

const DETAIL_MEASURES = ["flow", "delay", "travel_time", "queue_mean", "queue_p95", "spillback_probability"];
const SHORT_UNITS = { "vehicles an hour": "veh/h", "s a vehicle": "s", "vehicle seconds": "veh s", vehicles: "veh" };

function edgeDetail(report) {
  const { edge, network } = report;
  if (edge === null) return [html("p", { class: "note" }, "Click an edge to see its queue.")];
  const lanes = `${network.lanes[edge]} lane${network.lanes[edge] === 1 ? "" : "s"}`;
  const facts = [network.names[edge], `${formatNumber(network.lengths[edge])} m`, lanes].filter(Boolean);
  const parts = [html("h2", {}, network.ids[edge]), html("p", { class: "note" }, facts.join(" · "))];
  if (network.cautions[edge]) parts.push(html("p", { class: "caution" }, `Trust it less: ${network.cautions[edge]}.`));
  if (edge >= report.usedCount) return [...parts, html("h3", {}, "No traffic uses this edge.")];
  return [...parts, report.compared.length ? comparedValues(report) : modelValues(report), ...queueCharts(report)];
}

function shortUnit(layer) {
  return html("small", {}, ` ${SHORT_UNITS[layer.unit] ?? unitOf(layer)}`);
}

function modelValues(report) {
  const entries = DETAIL_MEASURES.map((key) => report.layerOf(key)).map((layer) => {
    const value = formatLayer(layer, report.valueAt(layer, report.edge));
    return html("div", {}, html("dt", {}, layer.label), html("dd", {}, value, shortUnit(layer)));
  });
  return html("dl", {}, entries);
}

function comparedValues(report) {
  const rows = report.compared.map((key) => {
    const layers = ["model", "sumo", "margin"].map((side) => report.layerOf(`${key}_${side}`));
    const cells = layers.map((layer) => html("td", { class: "number" }, formatLayer(layer, report.valueAt(layer, report.edge))));
    return html("tr", {}, html("td", {}, layers[2].label, shortUnit(layers[2])), cells);
  });
  const headings = ["Model", "SUMO", "± (95%)"].map((label) => html("th", { class: "number" }, label));
  return html("table", {}, html("tr", {}, html("th", {}, formatPeriod(report.bounds, report.period)), headings), rows);
}

function queueCharts(report) {
  const { edge, period } = report;
  const storage = report.network.storage[edge];
  const queueOf = (halting, suffix) => {
    const series = (key) => report.layerOf(key + suffix).values.map((values) => values[edge]);
    const pmfs = halting[edge].map((parts) => parts.map((part) => part / report.pmfUnits));
    return { pmfs, mean: series("queue_mean"), high: series("queue_p95") };
  };
  const queue = queueOf(report.halting, "");
  const sumo = report.sumoHalting && queueOf(report.sumoHalting, "_sumo");
  const key = (...entries) =>
    html("p", { class: "key" }, entries.filter(Boolean).map(([kind, label]) => html("span", {}, html("i", { class: kind }), label)));
  return [
    html("h3", {}, "Halting vehicles over time"),
    key(["mean", "mean"], ["band", "5–95% and 25–75%"], sumo && ["sumo", "SUMO: mean and 95%"]),
    queueOverTime(queue, sumo, storage, report),
    html("h3", {}, `Their distribution, ${formatPeriod(report.bounds, period)}`),
    key(["mass", "share of the time with this many"], sumo && ["sumo", "SUMO"]),
    queueDistribution(queue.pmfs[period], sumo && sumo.pmfs[period], storage),
  ];
}
