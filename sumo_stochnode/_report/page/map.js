// The network on a canvas. Each edge is shifted to its driving side, so both directions show at any zoom.

const PICK_PIXELS = 12;
const MARGIN_PIXELS = 28;
const LANE_METRES = 3.2;
const MOST_PIXELS_PER_METRE = 12;

function boundingBox(shapes) {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const shape of shapes) {
    for (let at = 0; at < shape.length; at += 2) {
      box.left = Math.min(box.left, shape[at]);
      box.right = Math.max(box.right, shape[at]);
      box.bottom = Math.min(box.bottom, shape[at + 1]);
      box.top = Math.max(box.top, shape[at + 1]);
    }
  }
  return box;
}

// At each point of a polyline, the unit vector to its right.
function rightNormals(shape) {
  const normals = [];
  for (let at = 0; at < shape.length; at += 2) {
    const [before, after] = [Math.max(at - 2, 0), Math.min(at + 2, shape.length - 2)];
    const [east, north] = [shape[after] - shape[before], shape[after + 1] - shape[before + 1]];
    const length = Math.hypot(east, north) || 1;
    normals.push(north / length, -east / length);
  }
  return normals;
}

function distanceToLine(line, x, y) {
  let nearest = Infinity;
  for (let at = 2; at < line.length; at += 2) {
    const [dx, dy] = [line[at] - line[at - 2], line[at + 1] - line[at - 1]];
    const [px, py] = [x - line[at - 2], y - line[at - 1]];
    const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
    nearest = Math.min(nearest, Math.hypot(px - along * dx, py - along * dy));
  }
  return nearest;
}

// The colour of a value, and how far it is from the calm end of the scale.
function styleFor({ breaks, colours, kind }, value, unusedColour) {
  if (value === null) return { colour: unusedColour, strength: null };
  const index = breaks.filter((limit) => value >= limit).length;
  return { colour: colours[index], strength: kind === "difference" ? 1.6 * Math.abs(index - breaks.length / 2) : index };
}

function legendOf({ breaks, colours, kind, label, unit }, unusedColour, unusedLabel) {
  const limits = breaks.map((limit) => (kind === "share" ? formatShare(limit) : formatShort(limit)));
  const range = (index) => {
    if (index === 0) return `< ${limits[0]}`;
    return index === limits.length ? `≥ ${limits.at(-1)}` : `${limits[index - 1]} to ${limits[index]}`;
  };
  const entry = (colour, text) => html("span", {}, html("i", { style: `background:${colour}` }), text);
  const entries = colours.map((colour, index) => entry(colour, range(index)));
  return [html("strong", {}, `${label} (${unit})`), ...entries, entry(unusedColour, unusedLabel)];
}

class NetworkMap {
  constructor(canvas, report) {
    Object.assign(this, { canvas, report, network: report.network, lines: [], moved: false });
    this.normals = this.network.shapes.map(rightNormals);
    this.boxes = this.network.shapes.map((shape) => boundingBox([shape]));
    this.box = boundingBox(this.network.shapes.slice(0, report.usedCount || undefined));
    const flows = report.layerOf("flow").values;
    this.prominence = flows[0].map((_, edge) => 0.65 + Math.sqrt(Math.min(largest(flows.map((flow) => flow[edge])), 1500)) / 50);
    this.listen();
    this.fit();
    new ResizeObserver(() => (this.moved ? this.redraw() : this.fit())).observe(canvas);
  }

  wireButtons(prefix) {
    byId(`${prefix}-in`).addEventListener("click", () => this.zoomOnSelection(1.6));
    byId(`${prefix}-out`).addEventListener("click", () => this.zoomOnSelection(1 / 1.6));
    byId(`${prefix}-fit`).addEventListener("click", () => this.fit());
  }

  scaleToFit(box) {
    const room = (pixels, metres) => Math.max(pixels - 2 * MARGIN_PIXELS, 1) / Math.max(metres, 50);
    return Math.min(room(this.canvas.clientWidth, box.right - box.left), room(this.canvas.clientHeight, box.top - box.bottom));
  }

  lookAt(box, scale) {
    this.view = { x: (box.left + box.right) / 2, y: (box.bottom + box.top) / 2, scale };
    this.redraw();
  }

  fit() {
    this.moved = false;
    this.size = { width: this.canvas.clientWidth, height: this.canvas.clientHeight };
    this.lookAt(this.box, this.scaleToFit(this.box));
  }

  // Move and zoom only if the edge is out of view or too small to see.
  bringIntoView(edge) {
    const box = this.boxes[edge];
    const size = Math.max(box.right - box.left, box.top - box.bottom, 40);
    if (this.isInView(box) && size * this.view.scale >= 20) return;
    this.moved = true;
    this.lookAt(box, Math.max(this.view.scale, 60 / size));
  }

  // Zoom about a point given in pixels from the centre.
  zoom(factor, right = 0, down = 0) {
    const { x, y, scale } = this.view;
    const next = Math.max(this.scaleToFit(this.box) / 5, Math.min(MOST_PIXELS_PER_METRE, scale * factor));
    const shift = 1 / scale - 1 / next;
    this.view = { x: x + right * shift, y: y - down * shift, scale: next };
    this.moved = true;
    this.redraw();
  }

  // The buttons zoom about the selected edge while it is in view, so that it stays there.
  zoomOnSelection(factor) {
    const line = this.lines[this.report.edge];
    if (!line) return this.zoom(factor);
    const [x, y] = [(line[0] + line.at(-2)) / 2, (line[1] + line.at(-1)) / 2];
    this.zoom(factor, x - this.size.width / 2, y - this.size.height / 2);
  }

  pan(right, down) {
    this.view.x -= right / this.view.scale;
    this.view.y += down / this.view.scale;
    this.moved = true;
    this.redraw();
  }

  listen() {
    const { canvas, report } = this;
    let drag = null;
    canvas.addEventListener("pointerdown", (event) => {
      drag = { x: event.clientX, y: event.clientY, distance: 0 };
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!drag) return this.hover(event);
      const [right, down] = [event.clientX - drag.x, event.clientY - drag.y];
      drag = { x: event.clientX, y: event.clientY, distance: drag.distance + Math.hypot(right, down) };
      showTooltip(event, null);
      this.pan(right, down);
    });
    canvas.addEventListener("pointerup", (event) => {
      const edge = drag && drag.distance < 5 ? this.edgeAt(event) : null;
      drag = null;
      if (edge !== null) report.select(edge);
    });
    canvas.addEventListener("pointercancel", () => (drag = null));
    canvas.addEventListener("pointerleave", (event) => showTooltip(event, null));
    const onWheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.zoom(Math.exp(-pixels / 400), event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2);
    };
    canvas.addEventListener("wheel", onWheel, { passive: false });
  }

  hover(event) {
    const edge = this.edgeAt(event);
    this.canvas.style.cursor = edge === null ? "" : "pointer";
    showTooltip(event, edge === null ? null : this.report.describe(edge));
  }

  edgeAt(event) {
    let [found, nearest] = [null, PICK_PIXELS];
    this.lines.forEach((line, edge) => {
      const penalty = edge < this.report.usedCount ? 0 : 3; // where they lie close, prefer an edge with traffic
      const distance = line ? distanceToLine(line, event.offsetX, event.offsetY) + penalty : Infinity;
      if (distance < nearest) [found, nearest] = [edge, distance];
    });
    return found;
  }

  redraw() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.draw());
  }

  isInView(box) {
    const { x, y, scale } = this.view;
    const [across, up] = [this.size.width / 2 / scale, this.size.height / 2 / scale];
    return box.right > x - across && box.left < x + across && box.top > y - up && box.bottom < y + up;
  }

  // Roads have their true width when zoomed in. Further out they stay visible, and busy or strongly coloured ones are wider.
  widthOf(edge, strength) {
    const { scale } = this.view;
    const least = strength === null ? 1 : Math.min(1.3 + 5 * scale, 5) * this.prominence[edge] + 0.55 * strength;
    return Math.max(least, this.trueWidth(edge));
  }

  trueWidth(edge) {
    return this.network.toScale ? this.network.lanes[edge] * LANE_METRES * this.view.scale : 0;
  }

  project(edge, width) {
    const { x, y, scale } = this.view;
    const [shape, normals] = [this.network.shapes[edge], this.normals[edge]];
    const aside = (this.network.lefthand ? -1 : 1) * ((width - this.trueWidth(edge)) / 2 + Math.min(0.5 + scale, 1));
    return shape.map((value, at) =>
      at % 2
        ? this.size.height / 2 - (value - y) * scale - normals[at] * aside
        : this.size.width / 2 + (value - x) * scale + normals[at] * aside,
    );
  }

  draw() {
    const { report } = this;
    this.size = { width: this.canvas.clientWidth, height: this.canvas.clientHeight };
    const context = freshContext(this.canvas);
    context.lineJoin = "round";
    const styles = this.boxes.map((box, edge) => (this.isInView(box) ? report.styleOf(edge) : null));
    const widths = styles.map((style, edge) => style && this.widthOf(edge, style.strength));
    this.lines = styles.map((style, edge) => style && this.project(edge, widths[edge]));
    this.drawJunctions(context, styles, widths);
    const visible = styles.flatMap((style, edge) => (style ? [edge] : []));
    visible.sort((one, other) => (styles[one].strength ?? -1) - (styles[other].strength ?? -1));
    for (const edge of visible) this.stroke(context, edge, styles[edge].colour, widths[edge]);
    const selected = report.edge;
    if (this.lines[selected]) {
      context.lineCap = "round";
      this.stroke(context, selected, "#1c2430", widths[selected] + 6);
      this.stroke(context, selected, "#fff", widths[selected] + 3);
      this.stroke(context, selected, styles[selected].colour, widths[selected]);
    }
    for (const edge of visible) if (widths[edge] >= 4.5) this.drawArrow(context, this.lines[edge], widths[edge]);
    if (this.network.toScale) this.drawScale(context);
  }

  stroke(context, edge, colour, width) {
    const line = this.lines[edge];
    context.beginPath();
    for (let at = 0; at < line.length; at += 2) context.lineTo(line[at], line[at + 1]);
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    context.stroke();
  }

  // A turn with traffic has the colour of the edge that it leaves. The busiest come last, and so lie on top.
  drawJunctions(context, styles, widths) {
    for (const [source, target, isUsed] of this.network.turns) {
      const [from, to] = [this.lines[source], this.lines[target]];
      if (!from || !to || Math.hypot(from.at(-2) - to[0], from.at(-1) - to[1]) < 0.3) continue;
      context.strokeStyle = isUsed ? styles[source].colour : this.report.unusedColour;
      context.lineWidth = isUsed ? Math.min(widths[source], widths[target]) : 1;
      context.lineCap = "round";
      context.beginPath();
      context.moveTo(from.at(-2), from.at(-1));
      context.lineTo(to[0], to[1]);
      context.stroke();
    }
    context.lineCap = "butt";
  }

  // A chevron on the longest stretch of the line shows the driving direction.
  drawArrow(context, line, width) {
    let [longest, end] = [30, 0];
    for (let at = 2; at < line.length; at += 2) {
      const length = Math.hypot(line[at] - line[at - 2], line[at + 1] - line[at - 1]);
      if (length > longest) [longest, end] = [length, at];
    }
    if (!end) return;
    const reach = Math.min(width / 2 - 0.4, 5) / longest;
    const [dx, dy] = [(line[end] - line[end - 2]) * reach, (line[end + 1] - line[end - 1]) * reach];
    const [x, y] = [0.65 * line[end] + 0.35 * line[end - 2], 0.65 * line[end + 1] + 0.35 * line[end - 1]];
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 1.4 });
    context.beginPath();
    context.moveTo(x - dx - dy, y - dy + dx);
    context.lineTo(x + dx, y + dy);
    context.lineTo(x - dx + dy, y - dy - dx);
    context.stroke();
  }

  drawScale(context) {
    const metres = roundStep(50 / this.view.scale);
    const bottom = this.size.height - 12;
    context.fillStyle = "#5c6675";
    context.fillRect(12, bottom, metres * this.view.scale, 2);
    context.fillText(metres < 1000 ? `${metres} m` : `${metres / 1000} km`, 12, bottom - 5);
  }
}
