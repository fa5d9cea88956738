// The model against SUMO for one measure, on a canvas, because a city has many thousands of dots.

const PLOT = { left: 52, right: 14, top: 8, bottom: 36 };

class Scatter {
  constructor(container, key, report) {
    const [model, sumo, { label, unit }] = ["model", "sumo", "margin"].map((side) => report.layerOf(`${key}_${side}`));
    const canvas = html("canvas", { role: "img", "aria-label": `${label}: the model against SUMO` });
    Object.assign(this, { canvas, report, layer: model });
    this.dots = model.values.flatMap((values, period) =>
      values.map((value, edge) => ({ edge, period, model: value, sumo: sumo.values[period][edge] })),
    ).filter((dot) => dot.sumo !== null && (dot.model > 0 || dot.sumo > 0));
    // A standstill has a travel time of hours. It must not squeeze all other dots into a corner.
    const sizes = Float64Array.from(this.dots, (dot) => Math.max(dot.model, dot.sumo)).sort();
    const reach = key === "travel_time" && sizes.length ? 10 * sizes[Math.floor(0.9 * (sizes.length - 1))] : Infinity;
    this.end = 1.05 * Math.min(largest(sizes, 1), Math.max(reach, 1));
    container.append(html("div", {}, html("h3", {}, label, html("small", {}, ` ${unit}`)), canvas));
    canvas.addEventListener("pointermove", (event) => this.hover(event));
    canvas.addEventListener("pointerleave", (event) => showTooltip(event, null));
    canvas.addEventListener("click", (event) => {
      const dot = this.dotAt(event);
      if (dot) report.reveal(dot.edge, dot.period);
    });
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  hover(event) {
    const dot = this.dotAt(event);
    this.canvas.style.cursor = dot ? "pointer" : "";
    if (!dot) return showTooltip(event, null);
    const values = `model ${formatLayer(this.layer, dot.model)}, SUMO ${formatLayer(this.layer, dot.sumo)}`;
    showTooltip(event, `${this.report.network.ids[dot.edge]}, ${formatPeriod(this.report.bounds, dot.period)}\n${values}`);
  }

  dotAt(event) {
    let [found, nearest] = [null, 8];
    for (const dot of this.dots) {
      const distance = Math.hypot(this.x(dot.sumo) - event.offsetX, this.y(dot.model) - event.offsetY);
      if (distance < nearest) [found, nearest] = [dot, distance];
    }
    return found;
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const share = (value) => Math.sqrt(Math.min(Math.max(value, 0) / this.end, 1));
    this.x = (value) => PLOT.left + share(value) * (width - PLOT.left - PLOT.right);
    this.y = (value) => height - PLOT.bottom - share(value) * (height - PLOT.top - PLOT.bottom);
    const context = freshContext(this.canvas);
    this.drawAxes(context);
    context.fillStyle = `rgb(31 102 176 / ${this.dots.length > 2000 ? 25 : 45}%)`;
    for (const dot of this.dots) {
      context.beginPath();
      context.arc(this.x(dot.sumo), this.y(dot.model), 2.4, 0, 2 * Math.PI);
      context.fill();
    }
  }

  drawAxes(context) {
    const { x, y, end } = this;
    const line = (colour, x1, y1, x2, y2) => {
      context.strokeStyle = colour;
      context.stroke(new Path2D(`M${x(x1)},${y(y1)}L${x(x2)},${y(y2)}`));
    };
    context.fillStyle = "#5c6675";
    const ticks = new Set([0, ...[0.02, 0.1, 0.4].map((share) => roundStep(share * end))]);
    for (const tick of ticks) {
      line("#e1e4e9", tick, 0, tick, end);
      line("#e1e4e9", 0, tick, end, tick);
      context.textAlign = "right";
      context.fillText(formatShort(tick), x(0) - 5, y(tick) + 4);
      context.textAlign = "center";
      context.fillText(formatShort(tick), x(tick), y(0) + 15);
    }
    line("#5c6675", 0, 0, end, end);
    context.fillText("SUMO", x(end / 4), y(0) + 31);
    context.save();
    context.rotate(-Math.PI / 2);
    context.fillText("Model", -y(end / 4), 12);
    context.restore();
  }
}
