// Building elements and formatting values. Data reaches the page only as text nodes, never as markup.

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== null) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child !== null));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function formatNumber(value, decimals = 0) {
  if (value === null) return "–";
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return (Number(value.toFixed(decimals)) || 0).toLocaleString("en", digits).replace("-", "−");
}

function formatShare(value, decimals = 0) {
  return value === null ? "–" : `${formatNumber(100 * value, decimals)}%`;
}

// A formatted number with a plus if it is above zero.
function withSign(text) {
  return /^[0-9]/.test(text) && /[1-9]/.test(text) ? `+${text}` : text;
}

function formatShort(value) {
  return value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 }).replace("-", "−");
}

function formatLayer(layer, value) {
  return layer.kind === "share" ? formatShare(value, 1) : formatNumber(value, layer.decimals);
}

function unitOf(layer) {
  return layer.kind === "share" ? "" : layer.unit;
}

function formatClock(time, withSeconds) {
  const whole = Math.floor(time);
  const pad = (number) => String(number).padStart(2, "0");
  const clock = `${Math.floor(whole / 3600)}:${pad(Math.floor(whole / 60) % 60)}`;
  return withSeconds ? `${clock}:${pad(whole % 60)}` : clock;
}

function formatPeriod(bounds, period) {
  const ends = bounds.slice(period, period + 2);
  return ends.map((time) => formatClock(time, ends.some((end) => end % 60))).join(" to ");
}

// The smallest of 1, 2, 5, 10, 20... that is at least `size`.
function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return [1, 2, 5, 10].find((factor) => factor * power >= size) * power;
}

function largest(values, start = 0) {
  return values.reduce((most, value) => (value > most ? value : most), start);
}

function showTooltip(event, text) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !text;
  if (!text) return;
  tooltip.textContent = text;
  tooltip.style.left = `${Math.min(event.clientX + 14, innerWidth - tooltip.offsetWidth - 20)}px`;
  tooltip.style.top = `${event.clientY + 14}px`;
}

// A cleared context that draws in CSS pixels at the screen's full resolution.
function freshContext(canvas) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const context = canvas.getContext("2d");
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = `11px ${getComputedStyle(document.body).fontFamily}`;
  return context;
}
