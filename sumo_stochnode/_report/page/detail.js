// The panel about the selected edge.

const DETAIL_MEASURES = ["flow", "delay", "travel_time", "queue_p95", "longest_queue_p95_m", "spillback_probability"];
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
  const lanes = report.laneQueues[edge];
  const oneLane = lanes && !report.allLanes && !report.sumoHalting;
  const storage = oneLane ? lanes.storage : report.network.storage[edge];
  const queueOf = (halting, suffix) => {
    const series = (key) => report.layerOf(key + suffix).values.map((values) => values[edge]);
    const pmfs = halting[edge].map((parts) => parts.map((part) => part / report.pmfUnits));
    return { pmfs, mean: series("queue_mean"), high: series("queue_p95") };
  };
  const queue = oneLane ? laneQueue(report, lanes) : queueOf(report.halting, "");
  const sumo = report.sumoHalting && queueOf(report.sumoHalting, "_sumo");
  const key = (...entries) =>
    html("p", { class: "key" }, entries.filter(Boolean).map(([kind, label]) => html("span", {}, html("i", { class: kind }), label)));
  return [
    ...(lanes ? [html("h3", {}, "95% queue by lane"), edgeLaneBars(report, lanes)] : []),
    html("h3", {}, "Halting vehicles over time", lanes && !report.sumoHalting ? laneChoice(report, lanes) : null),
    key(["mean", "mean"], ["band", "5–95% and 25–75%"], sumo && ["sumo", "SUMO: mean and 95%"]),
    queueOverTime(queue, sumo, storage, report),
    html("h3", {}, `Their distribution, ${formatPeriod(report.bounds, period)}`),
    key(["mass", "share of the time with this many"], sumo && ["sumo", "SUMO"]),
    queueDistribution(queue.pmfs[period], sumo && sumo.pmfs[period], storage),
  ];
}

function laneQueue(report, lanes) {
  const pmfs = report.laneHalting[lanes.halting].map((parts) => parts.map((part) => part / report.pmfUnits));
  const mean = pmfs.map((pmf) => pmf.reduce((sum, mass, vehicles) => sum + mass * vehicles, 0));
  return { pmfs, mean, high: pmfs.map((pmf) => percentile(pmf, 0.95)) };
}

function edgeLaneBars({ network, edge, period }, { positions, metres }) {
  const storage = network.lengths[edge];
  return laneBars(positions.map((position, lane) => ({ label: `lane ${position}`, metres: Math.min(metres[lane][period], storage), storage })));
}

function laneChoice(report, lanes) {
  const onchange = (event) => {
    report.allLanes = event.target.selectedIndex === 1;
    report.showEdge();
  };
  const options = [`on lane ${lanes.longest}, the longest`, "on all lanes"].map((text) => html("option", {}, text));
  return Object.assign(html("select", { id: "lane-choice", "aria-label": "Lanes", onchange }, options), { selectedIndex: Number(report.allLanes) });
}
