// Queues as bars against the lanes that hold them, and the badge of a level of service.

function levelBadge(level) {
  return html("b", { class: `level level-${level}` }, level || "–");
}

function edgeLabel(network, edge) {
  return network.names[edge] || network.ids[edge];
}

// Each of `lanes` has a `label`, `metres` and `storage`, and may have a `remark` and a `level`.
function laneBars(lanes) {
  const longest = largest(lanes.map((lane) => lane.metres), 20);
  const end = Math.max(longest, Math.min(largest(lanes.map((lane) => lane.storage)), 2 * longest));
  const width = (metres) => `width:${(100 * Math.min(metres, end)) / end}%`;
  const row = ({ label, metres, storage, remark, level }) => [
    html("span", { title: label }, level === undefined ? null : levelBadge(level), label),
    html(
      "span",
      { class: "lane-bar", title: remark ?? null },
      html("i", { class: metres > storage ? "queue over" : "queue", style: width(metres) }),
      html("i", { class: storage > end ? "room open" : "room", style: width(storage) }),
    ),
    html("span", { class: "number" }, `${formatNumber(metres)} of ${formatNumber(storage)} m`),
  ];
  return html("div", { class: "lane-bars" }, lanes.flatMap(row));
}
