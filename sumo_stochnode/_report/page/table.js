// A table that sorts by any column and shows its rows a portion at a time.

const FIRST_ROWS = matchMedia("(max-width: 640px)").matches ? 6 : 12;
const MORE_ROWS = 200;

class SortableTable {
  // `report` supplies the network and the selection. `order` is the column to sort by at first.
  constructor(container, columns, report, order = null) {
    Object.assign(this, { container, columns, report, order, descending: true, rows: [], shown: FIRST_ROWS });
  }

  setRows(rows) {
    this.rows = rows;
    this.numeric = this.columns.map((_, index) => rows.some((row) => typeof row[index] === "number"));
    this.extents = this.columns.map((column, index) => {
      const values = column.bar ? rows.map((row) => row[index]) : [];
      return [-largest(values.map((value) => -value)), largest(values)];
    });
    this.render();
  }

  sortBy(index) {
    this.descending = this.order === index ? !this.descending : this.numeric[index];
    this.order = index;
    this.render();
    this.container.querySelectorAll("th button")[index].focus({ preventScroll: true });
  }

  sortedRows() {
    if (this.order === null) return this.rows;
    const collator = new Intl.Collator("en", { numeric: true });
    const compare = this.numeric[this.order] ? (one, other) => one - other : collator.compare;
    return [...this.rows].sort((first, second) => {
      const [one, other] = [first[this.order], second[this.order]];
      if (one === null || other === null) return (one === null) - (other === null);
      return this.descending ? compare(other, one) : compare(one, other);
    });
  }

  render() {
    if (!this.rows.length) return this.container.replaceChildren();
    const head = html("thead", {}, html("tr", {}, this.columns.map((column, index) => this.heading(column, index))));
    const body = html("tbody", {}, this.sortedRows().slice(0, this.shown).map((row) => this.row(row)));
    this.container.replaceChildren(html("div", { class: "scroller" }, html("table", {}, head, body)));
    const hidden = this.rows.length - this.shown;
    const onclick = () => {
      this.shown += MORE_ROWS;
      this.render();
    };
    if (hidden > 0) this.container.append(html("button", { class: "more", onclick }, `Show more (${formatNumber(hidden)} left)`));
  }

  heading(column, index) {
    const direction = this.descending ? "descending" : "ascending";
    const attributes = {
      class: this.numeric[index] ? "number" : null,
      "aria-sort": this.order === index ? direction : null,
      onclick: () => this.sortBy(index),
    };
    const unit = column.unit ? html("small", {}, column.unit) : null;
    return html("th", attributes, html("button", {}, html("span", {}, column.label), unit));
  }

  row(values) {
    const row = html("tr", {}, values.map((value, index) => this.cell(value, index)));
    const subject = this.columns.findIndex((column) => column.key === "edge");
    const edge = this.report.positions.get(values[subject]);
    if (edge !== undefined) {
      row.className = edge === this.report.edge ? "selectable selected" : "selectable";
      row.addEventListener("click", () => this.report.reveal(edge));
    }
    const variant = this.columns[0].key === "variant" && this.report.variantView?.named.get(values[0]);
    if (variant) {
      row.className = "selectable";
      row.addEventListener("click", () => this.report.variantView.open(variant));
    }
    const sheet = this.sheetOf(values[0], 0);
    if (sheet) {
      row.className = sheet === this.report.junctionView.sheet ? "selectable selected" : "selectable";
      row.addEventListener("click", () => this.report.junctionView.open(sheet));
    }
    // On a phone each cell stands under its own label.
    this.columns.forEach(({ label, unit, percent }, index) => (row.cells[index].dataset.label = unit && !percent ? `${label} (${SHORT_UNITS[unit] ?? unit})` : label));
    return row;
  }

  sheetOf(value, index) {
    return this.columns[index].key === "junction" && this.report.junctionView?.named.get(value);
  }

  cell(value, index) {
    const column = this.columns[index];
    if (value === null) return html("td", { class: this.numeric[index] ? "number" : null }, "–");
    if (value === "") return html("td");
    if (column.edges) return html("td", {}, this.edgeLinks(value));
    if (column.level) return html("td", {}, levelBadge(value));
    const sheet = this.sheetOf(value, index);
    if (sheet) return html("td", {}, html("button", { class: "edge junction", title: value }, value), html("span", { class: "street" }, sheet.streets));
    if (typeof value !== "number") return html("td", {}, value);
    const size = (column.percent ? formatShare : formatNumber)(value, column.decimals);
    const text = column.signed ? withSign(size) : size;
    return html("td", { class: "number" }, text, column.bar ? this.bar(value, index) : null);
  }

  bar(value, index) {
    const [low, high] = this.extents[index];
    const percent = (size) => `${(100 * size) / (high - low || 1)}%`;
    const style = `left:${percent(Math.min(value, 0) - low)};width:${percent(Math.abs(value))}`;
    return html("span", { class: "bar" }, html("i", { class: value < 0 ? "negative" : null, style }));
  }

  edgeLinks(value) {
    const { positions, network } = this.report;
    const ids = Array.isArray(value) ? value : positions.has(value) ? [value] : value.split(" ");
    return ids.flatMap((id) => {
      const edge = positions.get(id);
      if (edge === undefined) return `${id} `;
      const onclick = (event) => {
        event.stopPropagation();
        this.report.reveal(edge);
      };
      const street = ids.length === 1 ? html("span", { class: "street" }, network.names[edge]) : null;
      return [html("button", { class: "edge", title: id, onclick }, id), street];
    });
  }
}
