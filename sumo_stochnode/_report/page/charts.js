// One edge's queue as two SVG charts: over time, and as a distribution.

const CHART = { width: 420, height: 175, left: 36, right: 18, top: 14, bottom: 22 };
const CLOCK_STEPS = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200, 86400];

function percentile(pmf, level) {
  let remaining = level * pmf.reduce((sum, mass) => sum + mass, 0);
  return Math.max(0, pmf.findIndex((mass) => (remaining -= mass) <= 1e-9));
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
}

// An axis reaches to the storage, unless that would squeeze the queue out of sight.
function queueAxisEnd(longestQueue, storage) {
  const reach = Math.max(longestQueue, 4);
  return storage <= 6 * reach ? Math.max(storage, longestQueue, 1) : 2 * reach;
}

class Chart {
  constructor(label, [left, right], top, bottom = 0) {
    this.x = (value) => CHART.left + ((value - left) / (right - left)) * (CHART.width - CHART.left - CHART.right);
    this.y = (value) => CHART.height - CHART.bottom - ((value - bottom) / (top - bottom)) * (CHART.height - CHART.top - CHART.bottom);
    Object.assign(this, { left, right, top, bottom });
    this.node = svg("svg", { viewBox: `0 0 ${CHART.width} ${CHART.height}`, role: "img", "aria-label": label });
  }

  add(tag, attributes, ...children) {
    this.node.append(svg(tag, attributes, ...children));
  }

  text(words, x, y, anchor, kind = null) {
    this.add("text", { x, y, "text-anchor": anchor, class: kind }, words);
  }

  line(kind, [x1, y1], [x2, y2]) {
    this.add("line", { class: kind, x1: this.x(x1), y1: this.y(y1), x2: this.x(x2), y2: this.y(y2) });
  }

  box(kind, from, to, height, attributes = {}, ...children) {
    const size = { width: this.x(to) - this.x(from), height: this.y(0) - this.y(height) };
    this.add("rect", { class: kind, x: this.x(from), y: this.y(height), ...size, ...attributes }, ...children);
  }

  axes(xStep, formatX, yStep, formatY) {
    for (const value of multiples(yStep, this.bottom, this.top)) {
      this.line("grid", [this.left, value], [this.right, value]);
      this.text(formatY(value), CHART.left - 5, this.y(value) + 4, "end");
    }
    for (const value of multiples(xStep, this.left, this.right)) {
      this.text(formatX(value), this.x(value), CHART.height - 6, "middle");
    }
  }

  // The corners of a line that holds each value between two bounds.
  steps(bounds, values) {
    return values.flatMap((value, at) => [at, at + 1].map((end) => `${this.x(bounds[end])},${this.y(value ?? 0)}`));
  }

  stepLine(kind, bounds, values) {
    this.add("polyline", { class: kind, points: this.steps(bounds, values).join(" ") });
  }

  band(bounds, low, high) {
    const points = [...this.steps(bounds, high), ...this.steps(bounds, low).reverse()];
    this.add("polygon", { class: "band", points: points.join(" ") });
  }
}

// `queue` has `pmfs`, `mean` and `high` by period. So has `sumo`, unless it is null.
function queueOverTime(queue, sumo, storage, report) {
  const { bounds } = report;
  const top = queueAxisEnd(largest([...queue.high, ...queue.mean, ...(sumo?.high ?? [])]), storage);
  const chart = new Chart("Queue over time", [bounds[0], bounds.at(-1)], 1.04 * top);
  const span = bounds.at(-1) - bounds[0];
  const clockStep = CLOCK_STEPS.find((step) => span / step <= 6) ?? 86400 * roundStep(span / 86400 / 6);
  chart.axes(clockStep, (time) => formatClock(time, clockStep < 60), Math.max(1, roundStep(top / 5)), formatShort);
  const level = (share) => queue.pmfs.map((pmf) => percentile(pmf, share));
  chart.band(bounds, level(0.05), queue.high);
  chart.band(bounds, level(0.25), level(0.75));
  chart.stepLine("mean", bounds, queue.mean);
  if (sumo) {
    chart.stepLine("sumo", bounds, sumo.mean);
    chart.stepLine("sumo high", bounds, sumo.high);
  }
  if (storage <= top) chart.line("storage", [chart.left, storage], [chart.right, storage]);
  const label = `storage ${storage}${storage <= top ? "" : " ↑"}`;
  chart.text(label, chart.x(chart.right), chart.y(Math.min(storage, top)) - 5, "end", "limit");
  queue.mean.forEach((_, period) => {
    const kind = period === report.period ? "slot current" : "slot";
    chart.box(kind, bounds[period], bounds[period + 1], chart.top, { onclick: () => report.setPeriod(period) });
  });
  return chart.node;
}

// `otherPmf`, unless it is null, is drawn as a line over the bars. `storage` may be null too.
function queueDistribution(pmf, otherPmf, storage, otherName = "SUMO") {
  const both = otherPmf ? [pmf, otherPmf] : [pmf];
  const end = queueAxisEnd(largest(both.map((each) => percentile(each, 0.999))), storage ?? 4);
  // An empty edge is often far likelier than any one queue. Its bar is then cut, and labelled.
  const [empty, queued] = [largest(both.map((each) => each[0])), largest(both.flatMap((each) => each.slice(1)))];
  const top = 1.08 * (empty > 3 * queued && queued > 0.015 ? 1.5 * queued : Math.max(empty, queued));
  const chart = new Chart("Distribution of the queue", [-0.5, end + 1], top);
  const shareStep = roundStep(top / 5);
  chart.axes(Math.max(1, roundStep(end / 8)), formatShort, shareStep, (share) => `${formatShort(100 * share)}%`);
  pmf.slice(0, end + 1).forEach((mass, vehicles) => {
    const title = svg("title", {}, `${vehicles} halting: ${formatShare(mass, 1)}`);
    chart.box("mass", vehicles - 0.42, vehicles + 0.42, Math.min(mass, top), {}, title);
  });
  if (otherPmf) {
    const masses = [...otherPmf, 0].slice(0, end + 1).map((mass) => Math.min(mass, top));
    chart.stepLine("sumo", multiples(1, 0, masses.length).map((vehicles) => vehicles - 0.5), masses);
  }
  if (empty > top) {
    const otherShare = otherPmf ? `, ${otherName} ${formatShare(otherPmf[0])}` : "";
    chart.text(`↑ no queue: ${formatShare(pmf[0])}${otherShare}`, chart.x(-0.5), CHART.top - 4, "start");
  }
  if (storage === null) return chart.node;
  if (storage <= end) chart.line("storage", [storage + 0.5, 0], [storage + 0.5, top]);
  const label = `storage ${storage}${storage <= end ? "" : " →"}`;
  chart.text(label, Math.max(chart.x(Math.min(storage, end) + 0.5), 270), CHART.top - 4, "end", "limit");
  return chart.node;
}
