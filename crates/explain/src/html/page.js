// Steps through the trace that the page holds as JSON, and draws the events of each step.
// Whatever comes from the input reaches the page only as text nodes.

/**
 * One event of a stage, which has exactly one of these keys.
 * @typedef {object} Events
 * @property {{low: number, size: number, total: number}} [interval]
 * @property {{width: number, before: number[], narrowed: number[], tag: number | null}} [bounds]
 * @property {{bytes: number[], symbols: [number, number, boolean][], escape: number | null}} [context]
 * @property {{number: number, next: number[], counts: number[]}} [state]
 * @property {{from: number, bit: number, to: number, original: number | null}} [transition]
 * @property {{starts: number[], primaryIndex: number}} [rotations]
 * @property {{first: number[], last: number[]}} [columns]
 * @property {{row: number, next: number}} [walk]
 * @property {{distance: number, len: number}} [match]
 */
/** @typedef {{start: number, end: number, bits: number, notes: string[], events: Events[]}} Step */
/** @typedef {{title: string, isText: boolean, input: number[], costs: number[], steps: Step[]}} Pass */
/** @typedef {{heading: string, remarks: string[], passes: Pass[], sizes: string[], hasCosts: boolean}} Trace */
/** @typedef {{pass: Pass, step: Step, soFar: Step[]}} View The last step of `soFar` is `step`. */

/** The costs in bits at which the shade of a symbol changes. */
const SHADES = [1, 2, 4, 8];
/** The width of a cell that holds one symbol, in pixels. */
const CELL = 20;

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {number} from @param {number} to */
function range(from, to) {
  return Array.from({ length: Math.max(0, to - from) }, (_, index) => from + index);
}

/** One visible character for a byte. @param {number} byte */
function glyph(byte) {
  if (byte === 32) return "␣";
  if (byte === 10) return "¶";
  return byte > 32 && byte < 127 ? String.fromCharCode(byte) : "·";
}

/**
 * The events of one kind in `steps`.
 * @template {keyof Events} K
 * @param {Step[]} steps @param {K} kind
 */
function eventsOf(steps, kind) {
  const found = steps.flatMap((step) => step.events).map((event) => event[kind]);
  return /** @type {NonNullable<Events[K]>[]} */ (found.filter(Boolean));
}

/** A figure with a caption, and the SVG drawing in it. */
class Figure {
  /** @param {string} kind @param {string} caption @param {number} width @param {number} height */
  constructor(kind, caption, width, height) {
    const figure = byId("figures").appendChild(document.createElement("figure"));
    figure.className = kind;
    figure.appendChild(document.createElement("figcaption")).textContent = caption;
    /** @type {Element} */
    this.parent = figure;
    this.parent = this.add("svg", { width, height, viewBox: `0 0 ${width} ${height}` });
  }

  /** @param {string} tag @param {Record<string, string | number>} attributes */
  add(tag, attributes) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
    return this.parent.appendChild(element);
  }

  /** @param {number} x @param {number} y @param {string} text */
  label(x, y, text, style = "") {
    this.add("text", { x, y, class: style }).textContent = text;
  }

  /** @param {string} d */
  path(d, style = "") {
    this.add("path", { d, class: style });
  }

  /** A byte in a box whose top left corner is given. @param {number} x @param {number} y @param {number} byte */
  cell(x, y, byte, style = "") {
    this.add("rect", { x: x + 1, y: y + 1, width: CELL - 2, height: CELL - 2, rx: 2, class: style });
    this.label(x + CELL / 2, y + CELL / 2, glyph(byte));
  }

  /**
   * An arrow that bends up by `rise`, or down if that is negative.
   * @param {number} from @param {number} to @param {number} y @param {number} rise
   */
  arc(from, to, y, rise, style = "") {
    const back = y - 6 * Math.sign(rise);
    const curve = `M${from},${y} C${from},${y - rise} ${to},${y - rise} ${to},${y}`;
    this.path(`${curve} M${to - 4},${back} L${to},${y} L${to + 4},${back}`, style);
  }
}

/** A bar for each interval of the step, whose chosen share is enlarged to make the next. @param {View} view */
function drawIntervals({ step }) {
  const [intervals, bounds] = [eventsOf([step], "interval").slice(0, 16), eventsOf([step], "bounds")];
  if (intervals.length === 0) return;
  const [left, width, pitch] = [2, 596, 56];
  const figure = new Figure("intervals", "The interval narrows", 600, intervals.length * pitch - 12);
  intervals.forEach(({ low, size, total }, index) => {
    const [y, x] = [index * pitch + 18, left + (width * low) / total];
    const share = Math.max(2, (width * size) / total);
    if (index + 1 < intervals.length) {
      figure.path(`M${x},${y + 20} h${share} L${left + width},${y + pitch} H${left} Z`, "shadow");
    }
    figure.add("rect", { x: left, y, width, height: 20 });
    figure.add("rect", { x, y, width: share, height: 20, class: "on" });
    const isRightTaken = [x, x + share].some((edge) => edge > 430 && edge < 594);
    figure.label(isRightTaken ? 8 : 592, y + 10, `[${low}, ${low + size}) of ${total}`, isRightTaken ? "start" : "end");
    if (!bounds[index]) return;
    const { width: digits, before, tag } = bounds[index];
    const word = (/** @type {number} */ value) => value.toString(2).padStart(digits, "0");
    figure.label(left, y - 9, `l = ${word(before[0])}`, "start faint");
    figure.label(left + width, y - 9, `u = ${word(before[1])}`, "end faint");
    if (tag === null) return;
    const at = left + (width * (tag - before[0] + 0.5)) / (before[1] - before[0] + 1);
    figure.path(`M${at},${y - 2} v26`, "second");
    figure.label(300, y - 9, digits > 16 ? "tag" : `tag = ${word(tag)}`, "faint");
  });
}

/** The latest contexts as a tree, in which a child is its parent with one older byte. @param {View} view */
function drawContexts({ step, soFar }) {
  const [depth, most, pitch] = [8, 16, 40];
  const keyOf = (/** @type {number[]} */ bytes) => String.fromCharCode(...bytes.slice(-depth).reverse());
  const current = new Map(eventsOf([step], "context").map((table) => [keyOf(table.bytes), table]));
  if (current.size === 0) return;
  const latest = new Set(eventsOf(soFar, "context").map((table) => keyOf(table.bytes)).reverse());
  const withParents = [...latest].slice(0, most).flatMap((key) => range(0, key.length + 1).map((n) => key.slice(0, n)));
  const keys = [...new Set(withParents)].sort();
  const leaves = keys.filter((key, index) => !keys[index + 1]?.startsWith(key));
  const place = (/** @type {string} */ key) => {
    const below = leaves.flatMap((leaf, index) => (leaf.startsWith(key) ? [index] : []));
    return [14 + 13 * (below[0] + below[below.length - 1]), 14 + pitch * key.length];
  };
  const [tables, levels] = [26 * leaves.length + 16, Math.max(...keys.map((key) => key.length))];
  const caption = "The context tree: the contexts consulted lately, with this step's counts";
  const figure = new Figure("contexts", caption, Math.max(600, tables + 300), 28 + pitch * levels);
  for (const key of keys.slice(1)) {
    const isOnPath = [...current.keys()].some((longer) => longer.startsWith(key));
    figure.path(`M${place(key.slice(0, -1))} L${place(key)}`, isOnPath ? "on" : "");
  }
  for (const key of keys) {
    const [[x, y], table] = [place(key), current.get(key)];
    figure.add("circle", { cx: x, cy: y, r: 11, class: table ? "on" : "" });
    figure.label(x, y, key ? glyph(key.charCodeAt(key.length - 1)) : "");
    if (!table) continue;
    const counts = table.symbols.map(([byte, count, excluded]) => `${glyph(byte)}:${excluded ? `(${count})` : count}`);
    if (counts.length > 6) counts.splice(5, Infinity, "…");
    if (table.escape) counts.push(`esc:${table.escape}`);
    figure.label(tables, y - 7, `order ${table.bytes.length} ${table.bytes.slice(-24).map(glyph).join("")}`, "start faint");
    figure.label(tables, y + 7, counts.join(" "), "start");
  }
}

/** DMC's states in a row: all that have been met while they are few, and then the step's own. @param {View} view */
function drawStates({ step, soFar }) {
  const taken = eventsOf([step], "transition");
  if (taken.length === 0) return;
  const states = new Map(eventsOf(soFar, "state").map((state) => [state.number, state]));
  const touched = taken.flatMap(({ from, to, original }) => [from, to, original ?? to]);
  const shown = states.size <= 10 ? [...states.keys()].sort((a, b) => a - b) : [...new Set(touched)];
  const x = (/** @type {number} */ number) => 36 + 68 * shown.indexOf(number);
  const caption = "The states after this byte: 0 leads above and 1 below, and clones are dashed";
  const figure = new Figure("states", caption, Math.max(300, 68 * shown.length + 4), 280);
  for (const { number, next, counts } of [...states.values()].filter((state) => shown.includes(state.number))) {
    next.forEach((target, bit) => {
      if (!shown.includes(target)) return;
      const isTaken = taken.some((edge) => edge.from === number && edge.bit === bit);
      const [rise, side] = [Math.min(125, 30 + Math.abs(x(target) - x(number)) / 4), bit ? -1 : 1];
      figure.arc(x(number) + 7, x(target) - 7, 120 - 19 * side, rise * side, isTaken ? "on" : "");
    });
    const original = taken.find((edge) => edge.to === number && edge.original !== null)?.original ?? null;
    const style = original !== null ? "second dashed" : number === taken[taken.length - 1].to ? "on" : "";
    figure.add("circle", { cx: x(number), cy: 120, r: 20, class: style });
    figure.label(x(number), 120, String(number));
    for (const bit of [0, 1]) figure.label(x(number), 244 + 13 * bit, `${bit}: ${counts[bit].toFixed(1)}`, "faint");
    if (original !== null) figure.label(x(number), 271, `from ${original}`);
  }
}

/** @param {View} view */
function drawRotations({ pass, step }) {
  for (const { starts, primaryIndex } of eventsOf([step], "rotations")) {
    const len = starts.length;
    const columns = [...range(0, Math.min(len - 1, 24)), len - 1];
    const gap = len > columns.length ? CELL : 4;
    const figure = new Figure("rotations", "The sorted rotations, whose last column is sent", 140 + CELL * columns.length + gap, CELL * len);
    starts.forEach((start, row) => {
      const [y, isOriginal] = [CELL * row, row === primaryIndex];
      figure.label(26, y + CELL / 2, String(row), "end faint");
      columns.forEach((column, index) => {
        const [isLast, byte] = [column === len - 1, pass.input[(start + column) % len]];
        figure.cell(32 + CELL * index + (isLast ? gap : 0), y, byte, isLast ? "on" : isOriginal ? "second" : "");
      });
      if (isOriginal) figure.label(40 + CELL * columns.length + gap, y + CELL / 2, "the original", "start faint");
    });
  }
}

/** The inverse BWT's two columns, with the links that the walk has followed. @param {View} view */
function drawWalk({ step, soFar }) {
  for (const { first, last } of eventsOf(soFar, "columns")) {
    const [walked, [now]] = [eventsOf(soFar, "walk"), eventsOf([step], "walk")];
    const figure = new Figure("walk", "The first and last columns, and the walk from L to F", 260, CELL * (last.length + 1));
    figure.label(42, 10, "F");
    figure.label(222, 10, "L");
    for (const link of walked) {
      figure.path(`M212,${CELL * (link.row + 1.5)} L52,${CELL * (link.next + 1.5)}`, link === now ? "on" : "");
    }
    last.forEach((byte, row) => {
      figure.label(26, CELL * (row + 1.5), String(row), "end faint");
      figure.cell(32, CELL * (row + 1), first[row], row === now?.next ? "second" : "");
      figure.cell(212, CELL * (row + 1), byte, row === now?.row ? "on" : "");
    });
  }
}

/** The text around the step, and the earlier text that its match copies. @param {View} view */
function drawWindow({ pass, step }) {
  if (step.end === step.start || eventsOf(pass.steps, "match").length === 0) return;
  const [[match], { start, end }] = [eventsOf([step], "match"), step];
  const [source, copied] = match ? [start - match.distance, match.len] : [start, 0];
  const isFar = start - source > 20;
  const near = range(start - (isFar ? 6 : 20), start + 10);
  const shown = [...(isFar ? [...range(source - 2, source + 11), -1] : []), ...near];
  const x = (/** @type {number} */ at) => CELL * shown.lastIndexOf(at);
  const figure = new Figure("window", "The window, and the text ahead", CELL * shown.length, 96);
  shown.forEach((at, index) => {
    if (at < 0 || at >= pass.input.length) return;
    figure.cell(CELL * index, 50, pass.input[at], at >= start && at < end ? "on" : "");
    if (at >= source && at < source + copied) figure.path(`M${CELL * index},74 h${CELL}`, "second");
  });
  figure.path(`M${x(start)},40 v56`, "dashed");
  figure.label(x(start) - 6, 88, "window", "end faint");
  figure.label(x(start) + 6, 88, "ahead", "start faint");
  if (!match) return;
  const from = CELL * shown.indexOf(source);
  figure.arc(from + CELL / 2, x(start) + CELL / 2, 49, 38, "second");
  figure.label((from + x(start) + CELL) / 2, 9, `copy ${match.len} from ${match.distance} back`);
}

/** @type {Trace} */
const trace = JSON.parse(byId("data").textContent ?? "");
const NO_STEP = { start: 0, end: 0, bits: 0, notes: [], events: [] };
/** Every step of every pass. A pass without steps has one stop, which shows its shaded input. */
const stops = trace.passes.flatMap((pass) =>
  (pass.steps.length > 0 ? pass.steps : [NO_STEP]).map((step, index) => ({ pass, step, index })),
);
let position = -1;

/** Fills the text panel with the input of `pass`, shaded by cost. @param {Pass} pass */
function showInput(pass) {
  const cells = document.createDocumentFragment();
  pass.input.forEach((symbol, at) => {
    const [cell, bits] = [cells.appendChild(document.createElement("span")), pass.costs[at] ?? 0];
    const character = symbol === 32 ? " " : glyph(symbol) + (symbol === 10 ? "\n" : "");
    cell.textContent = pass.isText ? character : ` ${symbol} `;
    cell.className = `cost${SHADES.filter((shade) => shade <= bits).length}`;
    cell.title = trace.hasCosts ? `${at}: ${bits.toFixed(2)} bits` : String(at);
  });
  byId("text").replaceChildren(cells);
  byId("text").classList.toggle("long", pass.steps.length === 0);
  trace.passes.forEach((other, index) => {
    byId("stages").children[index].setAttribute("aria-current", String(other === pass));
  });
}

/** Goes to the stop `wanted`, or to the nearest that exists. @param {number} wanted */
function go(wanted) {
  const before = stops[position]?.pass;
  position = Math.max(0, Math.min(stops.length - 1, wanted));
  const { pass, step, index } = stops[position];
  if (pass !== before) showInput(pass);
  const text = byId("text");
  for (const cell of text.querySelectorAll(".current")) cell.classList.remove("current");
  for (const at of range(step.start, step.end)) text.children[at].classList.add("current");
  const first = text.children[step.start];
  if (first instanceof HTMLElement) text.scrollTop = first.offsetTop - text.clientHeight / 2;

  const cost = step === NO_STEP || !trace.hasCosts ? "" : `: ${step.bits.toFixed(2)} bits`;
  byId("place").textContent = `step ${position + 1} of ${stops.length}${cost}`;
  byId("notes").textContent = step.notes.join("\n");
  byId("figures").replaceChildren();
  const view = { pass, step, soFar: pass.steps.slice(0, index + 1) };
  for (const draw of [drawRotations, drawWalk, drawWindow, drawContexts, drawStates, drawIntervals]) draw(view);
}

/** Sets up the buttons, keys and clicks, and goes to the step that the address names after `#`, if any. */
function startStepping() {
  for (const pass of trace.passes) {
    const button = byId("stages").appendChild(document.createElement("button"));
    button.textContent = pass.title;
    button.onclick = () => go(stops.findIndex((stop) => stop.pass === pass));
  }
  byId("back").onclick = () => go(position - 1);
  byId("forward").onclick = () => go(position + 1);
  byId("text").onclick = ({ target }) => {
    const at = Array.from(byId("text").children).indexOf(/** @type {Element} */ (target));
    const found = stops.findIndex(({ pass, step }) => pass === stops[position].pass && step.start <= at && at < step.end);
    if (found >= 0) go(found);
  };
  document.addEventListener("keydown", (event) => {
    const wanted = { ArrowLeft: position - 1, ArrowRight: position + 1, Home: 0, End: stops.length }[event.key];
    if (wanted === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    go(wanted);
  });
  go((Number.parseInt(location.hash.slice(1), 10) || 1) - 1);
}

document.title = trace.heading;
byId("heading").textContent = trace.heading;
byId("remarks").textContent = trace.remarks.join("\n");
byId("sizes").textContent = trace.sizes.join("\n");
byId("legend").hidden = !trace.hasCosts;
if (stops.length > 0) startStepping();
else byId("stepper").hidden = true;
