// One variant against the base: a map of its differences, its edges and junctions, and a queue beside the base's.

class VariantView {
  // The map and the tables take this object for their report, so that it has its own selected edge.
  constructor(report) {
    const { network, positions, usedCount, unusedColour, screening } = report;
    Object.assign(this, screening, { network, positions, usedCount, unusedColour, edge: null, measure: 0 });
    this.layerOf = (key) => report.layerOf(key);
    this.named = new Map(this.variants.map((variant) => [variant.name, variant]));
    this.baseRows = new Map(this.baseEdges.map((id, row) => [id, row]));
    [this.baseQueues, this.junctions] = [new Map(this.baseQueues), new Map(this.junctions)];
    this.ranking = new Ranking(byId("ranking"), this.variants, (variant) => this.pick(variant));
    for (const curve of this.curves) byId("curves").append(curveChart(curve, this.named, (variant) => this.open(variant)));
    const columns = this.measures.map(({ label, unit, decimals }, index) => ({ label, unit, decimals, signed: true, bar: !index }));
    this.edgeTable = new SortableTable(byId("variant-edges"), [{ key: "edge", label: "Edge", edges: true }, ...columns], this);
    this.junctionTable = new SortableTable(byId("variant-junctions"), [{ label: "Junction" }, columns[0]], this);
    this.map = new NetworkMap(byId("variant-map"), this);
    this.wireControls();
    this.pick(this.named.get(this.first));
  }

  wireControls() {
    byId("variant-name").append(...this.variants.map(({ name }) => html("option", {}, name)));
    byId("variant-name").addEventListener("change", (event) => this.pick(this.variants[event.target.selectedIndex]));
    byId("variant-measure").append(...this.measures.map(({ label }) => html("option", {}, label)));
    byId("variant-measure").addEventListener("change", (event) => this.setMeasure(event.target.selectedIndex));
    byId("variant-filter").addEventListener("input", (event) => this.ranking.filter(event.target.value));
    this.map.wireButtons("variant-zoom");
  }

  // Pick a variant from somewhere else on the page, and bring it into sight.
  open(variant) {
    this.pick(variant);
    byId("variant").scrollIntoView({ behavior: "smooth", block: "nearest" });
  }

  pick(variant) {
    const { edges, differences, leftOut } = (this.variant = variant);
    this.rows = new Map(edges.map((id, row) => [id, row]));
    this.ranking.highlight(variant);
    byId("variant-name").selectedIndex = this.variants.indexOf(variant);
    byId("variant-summary").textContent = `${variant.summary} ${this.describeTies()}`;
    const more = leftOut ? `${formatNumber(leftOut)} smaller differences are only in variant_edges.csv.` : "";
    byId("variant-left-out").textContent = edges.length ? `Variant less base, over the whole time. ${more}` : "None.";
    this.edgeTable.setRows(edges.map((id, row) => [id, ...differences.map((column) => column[row])]));
    const sums = new Map();
    edges.forEach((id, row) => {
      const junction = this.junctions.get(id);
      if (junction !== undefined) sums.set(junction, (sums.get(junction) ?? 0) + differences[0][row]);
    });
    this.junctionTable.setRows([...sums].sort((one, other) => Math.abs(other[1]) - Math.abs(one[1])));
    this.setMeasure(this.measure);
    this.select(this.positions.get(edges.find((id) => this.positions.has(id))) ?? null);
  }

  describeTies() {
    const tied = this.variants.filter((other) => other !== this.variant && overlap(other, this.variant));
    if (!tied.length) return "";
    const names = tied.sort((one, other) => (other.name === "base") - (one.name === "base")).slice(0, 3).map(({ name }) => name);
    const more = tied.length > names.length ? ` and ${formatNumber(tied.length - names.length)} more` : "";
    return `It cannot be told apart from ${names.join(", ")}${more}.`;
  }

  // The colours change at round values that end below the variant's largest difference.
  setMeasure(measure) {
    this.measure = measure;
    const { label, unit, decimals } = this.measures[measure];
    const top = roundStep(largest(this.variant.differences[measure].map(Math.abs), 50 * 10 ** -decimals) / 5);
    const sizes = [roundStep(top / 26), roundStep(top / 5.1), top];
    const breaks = [...sizes.map((size) => -size).reverse(), ...sizes];
    this.layer = { breaks, colours: this.colours, kind: "difference", label: `${label}, variant − base`, unit };
    byId("variant-legend").replaceChildren(...legendOf(this.layer, this.unusedColour, "no difference"));
    this.map.redraw();
  }

  differenceAt(edge, measure = this.measure) {
    return this.variant.differences[measure][this.rows.get(this.network.ids[edge])] ?? null;
  }

  styleOf(edge) {
    return styleFor(this.layer, this.differenceAt(edge), this.unusedColour);
  }

  describe(edge) {
    const [{ label, unit, decimals }, difference] = [this.measures[this.measure], this.differenceAt(edge)];
    const value = difference === null ? "No difference" : `${label}: ${withSign(formatNumber(difference, decimals))} ${unit}`;
    return [this.network.ids[edge], this.network.names[edge], value].filter(Boolean).join("\n");
  }

  select(edge) {
    this.edge = edge;
    this.edgeTable.render();
    byId("variant-detail").replaceChildren(...this.detail());
    this.map.redraw();
  }

  reveal(edge) {
    this.select(edge);
    this.map.bringIntoView(edge);
    byId("variant-detail").scrollIntoView({ behavior: "smooth", block: "nearest" });
  }

  detail() {
    const note = (text) => html("p", { class: "note" }, text);
    if (this.edge === null) return [note("Click an edge to see how it differs.")];
    const id = this.network.ids[this.edge];
    const heading = [html("h2", {}, id), note(this.network.names[this.edge])];
    if (!this.rows.has(id)) return [...heading, note("This page holds no difference for this edge.")];
    const rows = this.measures.map(({ label, unit, decimals }, measure) => {
      const [base, difference] = [this.baseValues[measure][this.baseRows.get(id)], this.differenceAt(this.edge, measure)];
      const [before, after, change] = [base, Math.max(base + difference, 0), difference].map((value) => formatNumber(value, decimals));
      const cells = [before, after, withSign(change)].map((text) => html("td", { class: "number" }, text));
      return html("tr", {}, html("td", {}, label, html("small", {}, ` ${unit}`)), cells);
    });
    const titles = ["", "Base", "Variant", "Change"].map((title) => html("th", { class: "number" }, title));
    const parts = [...heading, html("table", {}, html("tr", {}, titles), rows)];
    const queue = this.variant.queues[this.rows.get(id)];
    if (!queue) return [...parts, note("Queues are drawn for the edges that the variant changes most.")];
    return [
      ...parts,
      html("h3", {}, "Halting vehicles, as a share of the whole time"),
      html("p", { class: "key" }, html("span", {}, html("i", { class: "mass" }), "variant"), html("span", {}, html("i", { class: "sumo" }), "base")),
      queueDistribution(queue, this.baseQueues.get(id), null, "base"),
    ];
  }
}
