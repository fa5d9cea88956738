// The junction table, and the sheet of the junction that is picked in it.

const SERVICE_COLUMNS = [
  { key: "level", label: "Level", level: true },
  { key: "control_delay", label: "Control delay", unit: "s a vehicle", decimals: 1 },
  { key: "demand", label: "Demand", unit: "veh/h" },
  { key: "capacity", label: "Capacity", unit: "veh/h" },
  { key: "saturation", label: "Saturation", decimals: 2 },
  { key: "stop_share", label: "Stopping", percent: true },
  { key: "back_of_queue_p95_m", label: "95% back", unit: "m" },
];
const DIRECTIONS = { s: ["↑", "ahead"], l: ["←", "left"], r: ["→", "right"], L: ["↖", "half left"], R: ["↗", "half right"], t: ["↓", "U-turn"], T: ["↓", "U-turn"] };

const directionOf = (turn) => DIRECTIONS[turn.direction] ?? DIRECTIONS.s;
const serviceCells = (place, period) => SERVICE_COLUMNS.map(({ key }) => (place[key][period] === "" ? null : place[key][period]));

class JunctionView {
  constructor(report) {
    Object.assign(this, report.junctions, { report });
    this.named = new Map(this.sheets.map((sheet) => [sheet.id, sheet]));
    const columns = [{ key: "junction", label: "Junction" }, { label: "Control" }, ...SERVICE_COLUMNS];
    this.table = new SortableTable(byId("junctions"), columns, report, 3);
    byId("junction-filter").addEventListener("input", () => this.fillTable());
    if (this.leftOut) byId("junctions-left-out").textContent = `${formatNumber(this.leftOut)} more are only in junctions.csv.`;
    addEventListener("beforeprint", () => this.preparePrint());
    addEventListener("afterprint", () => byId("printed-sheets").replaceChildren());
    this.sheet = this.sheets.reduce((worst, each) => (each.control_delay[report.period] > worst.control_delay[report.period] ? each : worst));
  }

  show() {
    this.fillTable();
    byId("sheet").replaceChildren(...junctionSheet(this.sheet, this.report));
  }

  fillTable() {
    const wanted = byId("junction-filter").value.trim().toLowerCase();
    const sheets = this.sheets.filter(({ id, streets }) => `${id}\n${streets}`.toLowerCase().includes(wanted));
    this.table.setRows(sheets.map((sheet) => [sheet.id, sheet.control, ...serviceCells(sheet, this.report.period)]));
    if (!sheets.length) byId("junctions").append(html("p", { class: "note" }, "No junction matches."));
  }

  open(sheet) {
    this.sheet = sheet;
    this.show();
    byId("sheet").scrollIntoView({ behavior: "smooth", block: "nearest" });
  }

  preparePrint() {
    const listed = this.table.sortedRows().slice(0, this.table.shown).map(([id]) => this.named.get(id));
    const others = listed.filter((sheet) => sheet !== this.sheet);
    byId("printed-sheets").replaceChildren(...others.map((sheet) => html("section", { class: "card sheet" }, junctionSheet(sheet, this.report))));
  }
}

function junctionSheet(sheet, report) {
  const { period, network } = report;
  const [approaches, turns] = [html("div", { class: "approaches" }), html("div", { class: "turns" })];
  const fill = (container, columns, rows) => Object.assign(new SortableTable(container, columns, report), { shown: Infinity }).setRows(rows);
  const edge = { key: "edge", label: "Approach", edges: true };
  const approachRow = (each) => [network.ids[each.edge], ...serviceCells(each, period), each.upstream];
  fill(approaches, [edge, ...SERVICE_COLUMNS, { label: "Queue also on", edges: true }], sheet.approaches.map(approachRow));
  const turnRow = (turn) => [network.ids[turn.edge], directionOf(turn)[1], network.ids[turn.to], ...serviceCells(turn, period)];
  const turnColumns = [{ ...edge, label: "From" }, { label: "Turn" }, { label: "To", edges: true }, ...SERVICE_COLUMNS];
  fill(turns, turnColumns, sheet.turns.filter((turn) => !turn.inner).map(turnRow));
  const facts = [sheet.streets, sheet.control, formatPeriod(report.bounds, period), `${formatNumber(sheet.control_delay[period], 1)} s a vehicle`];
  const cautions = new Set(sheet.approaches.flatMap((each) => network.cautions[each.edge].split("; ")).filter(Boolean));
  const lanes = sheet.lanes.filter((lane) => !lane.inner).map((lane) => ({
    label: `lane ${lane.position} of ${edgeLabel(network, lane.edge)}`,
    metres: lane.back_of_queue_p95_m[period],
    storage: lane.storage,
    remark: `saturation ${formatNumber(lane.saturation[period], 2)}`,
    level: lane.level[period],
  }));
  return [
    html("h2", {}, levelBadge(sheet.level[period]), ` ${sheet.id}`),
    html("p", { class: "note" }, facts.filter(Boolean).join(" · ")),
    ...(cautions.size ? [html("p", { class: "caution" }, `Trust it less: ${[...cautions].join("; ")}.`)] : []),
    ...blockedExits(sheet, report),
    html(
      "div",
      { class: "halves" },
      html("div", {}, html("h3", {}, "Demand in vehicles an hour, and levels of service"), armsDrawing(sheet, report)),
      html("div", {}, html("h3", {}, "95% back of queue, against each lane's storage"), laneBars(lanes), phaseDiagrams(sheet, report)),
    ),
    html("h3", {}, "Approaches"),
    approaches,
    html("h3", {}, "Turns"),
    turns,
  ];
}

// A full exit explains a long delay beside a low saturation.
function blockedExits(sheet, report) {
  const shareOf = (edge) => report.valueAt(report.layerOf("spillback_probability"), edge);
  const exits = [...new Set(sheet.turns.map((turn) => turn.to))].filter((edge) => shareOf(edge) >= 0.1);
  const listed = exits.map((edge) => `${report.network.ids[edge]} for ${formatShare(shareOf(edge))}`).join(", ");
  const text = `Full for part of the time: ${listed}. The delays include the wait for room there, and the capacities do not.`;
  return exits.length ? [html("p", { class: "caution" }, text)] : [];
}

// Of each signal, the program that runs in the middle of the period.
function phaseDiagrams(sheet, report) {
  const middle = (report.bounds[report.period] + report.bounds[report.period + 1]) / 2;
  const running = new Map(sheet.programs.filter(({ from }) => from === null || from <= middle).map((each) => [each.signal, each]));
  return [...running.values()].flatMap(({ signal, type, offset, durations, rows }) => {
    const cycle = durations.reduce((sum, duration) => sum + duration, 0);
    const bar = (parts) => html("span", { class: "phase-bar" }, parts.map((part, phase) => html("i", { ...part.attributes, style: `flex:${durations[phase]}` }, part.text ?? null)));
    const lights = (letters) => [...letters].map((letter, phase) => ({ attributes: { class: lightOf(letter), title: `${durations[phase]} s` } }));
    const row = ([number, letters]) => {
      const turn = sheet.turns[number];
      return [html("span", { title: report.network.ids[turn.edge] }, `${directionOf(turn)[0]} ${edgeLabel(report.network, turn.edge)}`), bar(lights(letters))];
    };
    const seconds = durations.map((duration) => ({ text: duration >= 0.05 * cycle ? formatShort(duration) : null }));
    const timing = type === "static" ? `offset ${formatShort(offset)} s` : `${type}, so these lengths are only nominal`;
    const keys = Object.entries({ priority: "green", yielding: "green, gives way", yellow: "yellow", red: "red" });
    return [
      html("h3", {}, `Phases${running.size > 1 ? ` of ${signal}` : ""}: cycle ${formatShort(cycle)} s, ${timing}`),
      html("div", { class: "phases" }, html("span", {}, "seconds"), bar(seconds), rows.flatMap(row)),
      html("p", { class: "key" }, keys.map(([kind, label]) => html("span", {}, html("i", { class: kind }), label))),
    ];
  });
}

function lightOf(letter) {
  return { G: "priority", O: "priority", g: "yielding", o: "yielding", s: "yielding", y: "yellow", Y: "yellow" }[letter] ?? "red";
}
