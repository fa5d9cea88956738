// The page's state (measure, period and edge), and what follows from changing it.

const PLAY_MILLISECONDS = 700;

class Report {
  constructor(data) {
    Object.assign(this, data);
    this.positions = new Map(this.network.ids.map((id, edge) => [id, edge]));
    this.layer = this.layers[0];
    this.allLanes = false;
    this.period = this.firstPeriod;
    this.edge = this.firstListedEdge();
    this.map = new NetworkMap(byId("map"), this);
    this.variantView = this.screening && new VariantView(this);
    this.junctionView = this.junctions && new JunctionView(this);
    this.buildTables();
    for (const key of this.compared) new Scatter(byId("scatters"), key, this);
    this.wireControls();
    this.setLayer(this.layer.key);
    this.setPeriod(this.period);
  }

  layerOf(key) {
    return this.layers.find((layer) => layer.key === key);
  }

  valueAt(layer, edge) {
    return layer.values[this.period][edge] ?? null;
  }

  styleOf(edge) {
    return styleFor(this.layer, this.valueAt(this.layer, edge), this.unusedColour);
  }

  describe(edge) {
    const { layer, network } = this;
    const value = `${layer.label}: ${formatLayer(layer, this.valueAt(layer, edge))} ${unitOf(layer)}`;
    return [network.ids[edge], network.names[edge], edge < this.usedCount ? value : "No traffic"].filter(Boolean).join("\n");
  }

  firstListedEdge() {
    const firsts = this.tables.map(({ columns, rows }) => rows[0]?.[columns.findIndex((column) => column.key === "edge")]);
    return this.positions.get(firsts.find((id) => this.positions.has(id))) ?? null;
  }

  buildTables() {
    this.summaries = this.tables.map(({ columns, rows }, index) => {
      const table = new SortableTable(document.querySelector(`[data-table="${index}"]`), columns, this);
      table.setRows(rows);
      return table;
    });
    this.tabled = this.layers.filter((layer) => layer.in_table);
    const measures = this.tabled.map(({ key, label, unit, kind, decimals }) =>
      kind === "share" ? { key, label, unit, percent: true, decimals: 1 } : { key, label, unit, decimals },
    );
    const columns = [{ key: "edge", label: "Edge", edges: true }, ...measures, { key: "caution", label: "Trust less" }];
    const order = columns.findIndex((column) => ["time_loss", "time_loss_sumo"].includes(column.key));
    this.edgeTable = new SortableTable(byId("edges"), columns, this, Math.max(order, 1));
  }

  fillEdgeTable() {
    const { ids, names, cautions } = this.network;
    const wanted = byId("filter").value.trim().toLowerCase();
    const edges = [...Array(this.usedCount).keys()].filter((edge) => `${ids[edge]}\n${names[edge]}`.toLowerCase().includes(wanted));
    this.edgeTable.setRows(edges.map((edge) => [ids[edge], ...this.tabled.map((layer) => this.valueAt(layer, edge)), cautions[edge]]));
    if (!edges.length) byId("edges").append(html("p", { class: "note" }, "No edge with traffic matches."));
  }

  wireControls() {
    const mapped = this.layers.filter((layer) => layer.on_map);
    byId("measure").append(...mapped.map((layer) => html("option", { value: layer.key }, layer.label)));
    byId("measure").addEventListener("change", (event) => this.setLayer(event.target.value));
    byId("time").max = this.bounds.length - 2;
    byId("time").disabled = byId("play").disabled = this.bounds.length === 2;
    byId("time").addEventListener("input", (event) => this.setPeriod(Number(event.target.value)));
    byId("play").addEventListener("click", () => this.togglePlay());
    for (const choice of document.querySelectorAll(".period-choice")) {
      choice.append(...this.bounds.slice(1).map((_, period) => html("option", {}, formatPeriod(this.bounds, period))));
      choice.addEventListener("change", () => this.setPeriod(choice.selectedIndex));
    }
    this.map.wireButtons("zoom");
    byId("filter").addEventListener("input", () => this.fillEdgeTable());
  }

  togglePlay() {
    const advance = () => this.setPeriod((this.period + 1) % (this.bounds.length - 1));
    this.timer = this.timer ? clearInterval(this.timer) : setInterval(advance, PLAY_MILLISECONDS);
    byId("play").textContent = this.timer ? "Pause" : "Play";
  }

  setLayer(key) {
    this.layer = this.layerOf(key);
    byId("legend").replaceChildren(...legendOf(this.layer, this.unusedColour, "no traffic"));
    this.map.redraw();
  }

  setPeriod(period) {
    this.period = period;
    byId("time").value = period;
    byId("period").textContent = byId("table-period").textContent = formatPeriod(this.bounds, period);
    for (const choice of document.querySelectorAll(".period-choice")) choice.selectedIndex = period;
    this.fillEdgeTable();
    this.showEdge();
    this.junctionView?.show();
    byId("paths")?.replaceChildren(...this.paths.map((path) => pathCard(path, this)));
  }

  select(edge) {
    this.edge = edge;
    for (const table of [...this.summaries, this.edgeTable]) if (table.rows.length) table.render();
    this.showEdge();
  }

  // Select an edge from somewhere else on the page, and bring it into sight.
  reveal(edge, period = this.period) {
    this.select(edge);
    if (period !== this.period) this.setPeriod(period);
    this.map.bringIntoView(edge);
    byId("detail").scrollIntoView({ behavior: "smooth", block: "nearest" });
  }

  showEdge() {
    byId("detail").replaceChildren(...edgeDetail(this));
    this.map.redraw();
  }
}

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function start() {
  const data = JSON.parse(byId("data").textContent);
  new Report(typeof data === "string" ? await unpack(data) : data);
}

start();
