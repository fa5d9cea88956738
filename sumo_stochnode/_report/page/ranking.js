// The variants' changes with their bands: as a ranking, and as a curve for each grid of values.

const LINE_COLOURS = ["#1f66b0", "#d4690f", "#2c8a5b", "#8c2277", "#5c6675", "#b08d00"];
const MOST_BANDED_LINES = 3;
const MOST_NAMED_VALUES = 5;

const formatChange = (share) => withSign(formatShare(share, 1));
const overlap = (one, other) => one.change[0] <= other.change[2] && other.change[0] <= one.change[2];

function describeChange({ name, change: [low, value, high], sumoChange }) {
  const band = low < high ? ` (${formatChange(low)} to ${formatChange(high)})` : "";
  return `${name}: ${formatChange(value)}${band}${sumoChange === null ? "" : `, in SUMO ${formatChange(sumoChange)}`}`;
}

class Ranking {
  constructor(container, variants, pick) {
    // The axis is a square root, or one gridlock would squeeze all other variants onto the base.
    const stretch = (share) => Math.sign(share) * Math.sqrt(Math.abs(share));
    const ends = variants.flatMap(({ change, sumoChange }) => [...change, sumoChange ?? 0].map(stretch));
    const [left, right] = [-largest(ends.map((end) => -end), 0.05), largest(ends, 0.05)];
    const at = (share) => 2 + (96 * (stretch(share) - left)) / (right - left);
    const mark = (kind, share) => html("i", { class: kind, style: `left:${at(share)}%` });
    this.container = container;
    this.rows = new Map();
    for (const variant of variants) {
      const [low, value, high] = variant.change;
      const band = html("i", { class: "range", style: `left:${at(low)}%;width:${at(high) - at(low)}%` });
      const sumo = variant.sumoChange === null ? null : mark("in-sumo", variant.sumoChange);
      const cells = [
        html("span", { class: "number" }, String(variant.rank)),
        html("span", {}, variant.name),
        html("span", { class: "track" }, mark("zero", 0), band, mark("dot", value), sumo),
        html("span", { class: "number" }, formatChange(value)),
      ];
      this.rows.set(variant, html("button", { class: "rank-row", title: describeChange(variant), onclick: () => pick(variant) }, cells));
    }
    const ticks = [0];
    for (const tick of [0.01, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100].flatMap((size) => [size, -size])) {
      if (at(tick) >= 0 && at(tick) <= 100 && ticks.every((other) => Math.abs(at(other) - at(tick)) > 8)) ticks.push(tick);
    }
    const labels = ticks.map((tick) => html("span", { style: `left:${at(tick)}%` }, withSign(formatShare(tick))));
    container.append(html("div", { class: "rank-row axis" }, html("span"), html("span"), html("span", { class: "track" }, labels)));
    container.append(...this.rows.values());
  }

  filter(text) {
    for (const [{ name }, row] of this.rows) row.style.display = name.toLowerCase().includes(text.trim().toLowerCase()) ? "" : "none";
  }

  highlight(chosen) {
    for (const [variant, row] of this.rows) {
      row.setAttribute("aria-pressed", variant === chosen);
      row.classList.toggle("tied", variant !== chosen && overlap(variant, chosen));
    }
    const [row, frame] = [this.rows.get(chosen), this.container].map((node) => node.getBoundingClientRect());
    if (row.top < frame.top + row.height || row.bottom > frame.bottom) this.container.scrollTop += row.top - frame.top - frame.height / 2;
  }
}

// Values that are no numbers, such as edges, stand side by side and are not joined.
function curveChart({ title, lines }, named, pick) {
  const points = lines.flatMap(([, line]) => line);
  const values = [...new Set(points.map(([value]) => value))];
  const numeric = values.every((value) => typeof value === "number");
  const place = (value) => (numeric ? value : values.indexOf(value));
  const banded = lines.length <= MOST_BANDED_LINES;
  const heights = points.flatMap(([, name]) => named.get(name).change.slice(...(banded ? [] : [1, 2])));
  const [left, right] = [Math.min(...values.map(place)), Math.max(...values.map(place))];
  const [bottom, top] = [-largest(heights.map((height) => -height)), largest(heights, 0.001)];
  const pad = numeric ? 0.04 * (right - left) : 0.5;
  const chart = new Chart(title, [left - pad, right + pad], top, bottom);
  const nameAt = (at) => (values.length <= MOST_NAMED_VALUES ? String(values[at]).slice(0, 14) : "");
  const percent = (share) => `${formatShort(100 * share)}%`;
  chart.axes(numeric ? roundStep((right - left) / 6) : 1, numeric ? formatShort : nameAt, roundStep((top - bottom) / 5), percent);
  chart.line("zero", [chart.left, 0], [chart.right, 0]);
  const colourOf = (number) => LINE_COLOURS[number % LINE_COLOURS.length];
  lines.forEach(([, line], number) => {
    const stroke = colourOf(number);
    const dots = line.map(([value, name]) => ({ x: chart.x(place(value)), variant: named.get(name) })).sort((one, other) => one.x - other.x);
    const path = dots.map(({ x, variant }) => `${x},${chart.y(variant.change[1])}`).join(" ");
    if (numeric) chart.add("polyline", { class: "curve", stroke, points: path });
    for (const { x, variant } of dots) {
      const [low, value, high] = variant.change.map(chart.y);
      if (banded) chart.add("line", { x1: x, x2: x, y1: low, y2: high, stroke, "stroke-width": 6, opacity: 0.25 });
      const dot = { class: "point", cx: x, cy: value, r: banded ? 4 : 2.5, fill: stroke, onclick: () => pick(variant) };
      chart.add("circle", dot, svg("title", {}, describeChange(variant)));
    }
  });
  const keyed = lines.length > 1 && lines.length <= LINE_COLOURS.length ? lines : [];
  const key = keyed.map(([label], number) => html("span", {}, html("i", { style: `background:${colourOf(number)}` }), label));
  return html("div", {}, html("h3", {}, title), html("p", { class: "key" }, key), chart.node);
}
