// A junction drawn from its arms' bearings: each approach in the colour of its level, and each turn as wide as its demand.

const ARMS = { width: 520, height: 440, inner: 52, outer: 118, aside: 11, reach: 25, leastAngle: 0.75 };

// The bearing, clockwise on the screen, from the junction to a point some way along an edge.
function bearing(shape, centre, fromEnd) {
  const points = Array.from({ length: shape.length / 2 }, (_, at) => shape.slice(2 * at, 2 * at + 2));
  if (fromEnd) points.reverse();
  const [x, y] = points[0];
  const [farX, farY] = points.find((point) => Math.hypot(point[0] - x, point[1] - y) >= ARMS.reach) ?? points.at(-1);
  const stretch = ARMS.reach / (Math.hypot(farX - x, farY - y) || 1);
  return Math.atan2(centre[1] - y - 3 * (farY - y) * stretch, x + 3 * (farX - x) * stretch - centre[0]);
}

const angleBetween = (one, other) => Math.atan2(Math.sin(other - one), Math.cos(other - one));

// An arm has at most one approach. Arms are pushed apart until their labels have room.
function layOutArms(sheet, network) {
  const ends = sheet.approaches.map(({ edge }) => network.shapes[edge].slice(-2));
  const centre = [0, 1].map((axis) => ends.reduce((sum, end) => sum + end[axis], 0) / ends.length);
  const arms = sheet.approaches.map((approach) => ({ approach, exits: [], angle: bearing(network.shapes[approach.edge], centre, true) }));
  const inner = new Set(sheet.turns.filter((turn) => turn.inner).map((turn) => turn.edge));
  for (const edge of new Set(sheet.turns.map((turn) => turn.to).filter((edge) => !inner.has(edge)))) {
    const angle = bearing(network.shapes[edge], centre, false);
    const distance = (arm) => Math.abs(angleBetween(arm.angle, angle));
    const nearest = arms.reduce((best, arm) => (distance(arm) < distance(best) ? arm : best));
    if (distance(nearest) < 0.55) nearest.exits.push(edge);
    else arms.push({ approach: null, exits: [edge], angle });
  }
  arms.sort((one, other) => one.angle - other.angle);
  const least = Math.min(ARMS.leastAngle, (2 * Math.PI) / arms.length);
  for (let round = 0; round < 40 && arms.length > 1; round++) {
    arms.forEach((arm, at) => {
      const next = arms[(at + 1) % arms.length];
      const lacking = Math.max(least - (next.angle - arm.angle + (next === arms[0] ? 2 * Math.PI : 0)), 0);
      arm.angle -= lacking / 2;
      next.angle += lacking / 2;
    });
  }
  return arms;
}

function armsDrawing(sheet, { network, period }) {
  const { width, height, inner, outer } = ARMS;
  const arms = layOutArms(sheet, network);
  const aside = network.lefthand ? ARMS.aside : -ARMS.aside;
  const at = (angle, radius, shift = 0) => [radius * Math.cos(angle) - shift * Math.sin(angle), radius * Math.sin(angle) + shift * Math.cos(angle)];
  const road = (angle, shift, kind) => svg("path", { class: `road ${kind}`, d: `M${at(angle, inner, shift)} L${at(angle, outer, shift)}` });
  const chevron = (angle, shift, sign) => {
    const middle = (inner + outer) / 2;
    return svg("path", { class: "chevron", d: `M${at(angle, middle - sign * 3, shift - 5)} L${at(angle, middle + sign * 3, shift)} L${at(angle, middle - sign * 3, shift + 5)}` });
  };
  const isRing = sheet.control === "roundabout";
  const parts = [svg("circle", { r: isRing ? inner - 9 : inner + 2, class: isRing ? "road exit" : "middle" })];
  const busiest = largest(sheet.turns.map((turn) => turn.demand[period]), 1);
  for (const { angle, approach, exits } of arms) {
    if (exits.length) parts.push(road(angle, -aside, "exit"), chevron(angle, -aside, 1));
    if (!approach) continue;
    parts.push(road(angle, aside, `level-${approach.level[period]}`), chevron(angle, aside, -1));
    const turns = sheet.turns.filter((turn) => turn.edge === approach.edge);
    for (const turn of isRing ? [] : turns) {
      // A turn onto a link within the junction heads where that link does.
      const [x1, y1, x2, y2] = network.shapes[turn.to].slice(-4);
      const goal = arms.find((arm) => arm.exits.includes(turn.to))?.angle ?? Math.atan2(y1 - y2, x2 - x1);
      const curve = `M${at(angle, inner, aside)} C${at(angle, 14, aside)} ${at(goal, 14, -aside)} ${at(goal, inner, -aside)}`;
      parts.push(svg("path", { class: `turn level-${turn.level[period]}`, d: curve, "stroke-width": 1.5 + (9 * turn.demand[period]) / busiest }));
    }
    parts.push(armLabel(at(angle, outer + 8, aside), angle, edgeLabel(network, approach.edge), turns, period, isRing));
  }
  const box = `${-width / 2} ${-height / 2} ${width} ${height}`;
  return svg("svg", { class: "arms", viewBox: box, role: "img", "aria-label": "The junction's arms. The tables below hold their values." }, parts);
}

function armLabel([x, y], angle, name, turns, period, isRing) {
  const order = "tlLsRrT";
  const way = (turn) => (isRing && turns.length === 1 ? "entering" : directionOf(turn)[1]);
  const lines = [...turns]
    .sort((one, other) => order.indexOf(one.direction) - order.indexOf(other.direction))
    .map((turn) => `${way(turn)} ${formatNumber(turn.demand[period])} · ${turn.level[period] || "–"}`);
  const [across, down] = [Math.cos(angle), Math.sin(angle)];
  const anchor = Math.abs(across) < 0.3 ? "middle" : across > 0 ? "start" : "end";
  const top = y + 11 + 15 * (lines.length + 1) * (Math.max(-1, Math.min(1, 1.4 * down)) - 1) / 2;
  const line = (text, row) => svg("text", { x, y: top + 15 * row, "text-anchor": anchor, class: row ? null : "name" }, text);
  return svg("g", {}, [name.length > 18 ? `${name.slice(0, 8)}…${name.slice(-9)}` : name, ...lines].map(line));
}
