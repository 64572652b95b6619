"use strict";
// Pans and zooms the map, shows what was clicked, and switches the language. Users' text is only ever set as text.
const data = JSON.parse(document.getElementById("data").textContent);
const map = document.getElementById("map");
const details = document.getElementById("details");
const mark = document.getElementById("mark");
const all = (selector) => document.querySelectorAll(selector);
const language = () => document.documentElement.lang;
const NARROWEST_M = 40;
const FULL_WIDTH_M_PER_PX = 6;
const DRAG_PX = 4;
const PAPER_PX = 800;

let box = [...data.box];
let chosen = null;
let isMoved = false;
let isPrinting = false;

// The map's width and height in pixels. On paper it takes the town's shape, as far as a page allows.
function frame() {
  if (!isPrinting) return [map.clientWidth, map.clientHeight];
  const [, , width, height] = isMoved ? box : data.box;
  return [PAPER_PX, PAPER_PX * Math.min(Math.max(height / width, 0.6), 0.9)];
}

function draw() {
  map.setAttribute("viewBox", box.join(" "));
  const [wide, high] = frame();
  const unit = Math.max(box[2] / wide, box[3] / high);
  if (!Number.isFinite(unit)) return;
  map.style.setProperty("--unit", `${unit}px`);
  // Lines are thinner on the map of a whole city.
  map.style.setProperty("--thin", Math.min(1, Math.max(0.55, (FULL_WIDTH_M_PER_PX * data.unitsPerMetre) / unit)));
  // The scale bar lies in the map's own units, so it stays true on paper.
  const wanted = (110 * unit) / data.unitsPerMetre;
  const tens = 10 ** Math.floor(Math.log10(wanted));
  const metres = tens * [5, 2, 1].find((step) => step * tens <= wanted || step === 1);
  const [x, y, length] = [box[0] + 14 * unit, box[1] + box[3] - 12 * unit, metres * data.unitsPerMetre];
  const [bar, text] = document.getElementById("scale").children;
  bar.setAttribute("d", `M${x} ${y - 4 * unit}V${y}h${length}v${-4 * unit}`);
  text.setAttribute("x", x + length / 2);
  text.setAttribute("y", y - 7 * unit);
  text.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  hideCrowdedNames();
}

// A name gives way to the frame, to the scale bar, and to an earlier one that it would touch or repeat.
function hideCrowdedNames() {
  const names = [...all("#scale"), ...all("#map .name:not([hidden])")].map((name) => ({ name, at: DOMRect.fromRect(name.getBBox()) }));
  const areApart = (a, b) => a.right < b.left || b.right < a.left || a.bottom < b.top || b.bottom < a.top;
  const shown = [];
  for (const { name, at } of names) {
    const isClearOf = (other) => areApart(at, other.at) && !other.name.textContent.includes(name.textContent);
    const isFree = at.left >= box[0] && at.right <= box[0] + box[2] && shown.every(isClearOf);
    name.style.visibility = isFree ? "" : "hidden";
    if (isFree) shown.push({ name, at });
  }
}

function placeOf({ clientX, clientY }) {
  return new DOMPoint(clientX, clientY).matrixTransform(map.getScreenCTM().inverse());
}

function zoom(factor, at = { x: box[0] + box[2] / 2, y: box[1] + box[3] / 2 }) {
  factor = Math.min(Math.max(factor, (NARROWEST_M * data.unitsPerMetre) / box[2]), (16 * data.box[2]) / box[2]);
  box = [at.x + (box[0] - at.x) * factor, at.y + (box[1] - at.y) * factor, box[2] * factor, box[3] * factor];
  isMoved = true;
  draw();
}

function pan(dx, dy) {
  box = [box[0] + dx, box[1] + dy, box[2], box[3]];
  isMoved = true;
  draw();
}

function reset() {
  // The box takes the frame's shape, so that the scale bar sits in its corner.
  const [, , width, height] = data.box;
  isMoved = false;
  const pixels = frame();
  const unit = Math.max(width / pixels[0], height / pixels[1]);
  const [wide, high] = Number.isFinite(unit) ? pixels.map((each) => unit * each) : [width, height];
  box = [(width - wide) / 2, (height - high) / 2, wide, high];
  draw();
}

function add(parent, tag, text) {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function amount(value, unit, decimals = 0) {
  return `${value.toLocaleString(language(), { maximumFractionDigits: decimals })}\u00a0${unit}`.trim();
}

// What is chosen has an `outline`, and a function to `describe` it.
function choose(feature) {
  chosen = feature;
  details.hidden = !feature;
  details.replaceChildren();
  mark.setAttribute("d", feature?.outline ?? "");
  feature?.describe(data.words[language()]);
}

function describeTarget(target, words) {
  const { fields, rows } = data.sheets[target.dataset.sheet];
  const [name, ...values] = rows[target.dataset.row];
  const title = Object.hasOwn(words.sites, name) ? words.sites[name] : name;
  add(details, "b", [words.map[target.dataset.sheet], title].filter(Boolean).join(": "));
  const list = add(details, "dl", "");
  fields.forEach((field, place) => {
    const value = values[place];
    if (value === null) return;
    // A field without words of its own is a unit and a technology.
    const [ownUnit, technology] = field.split(" ");
    const [label, unit, factor = 1] = words.map[field] ?? [words.names[technology] ?? technology, ownUnit];
    const names = field === "network_id" ? words.networks : words.names;
    const isAmount = typeof value === "number" && field !== "network_id";
    add(list, "dt", label);
    add(list, "dd", isAmount ? amount(value * factor, unit) : (names[value] ?? value));
  });
}

async function featureAt(event) {
  const target = event.target.closest(".target");
  if (target) return { outline: target.getAttribute("d"), describe: (words) => describeTarget(target, words) };
  if (!document.querySelector("#map .buildings:not([hidden])")) return null;
  return buildingAt(placeOf(event), DRAG_PX / map.getScreenCTM().a);
}

const pointers = new Map();
let moved = 0;

map.addEventListener("pointerdown", (event) => {
  if (event.button) return;
  moved = pointers.size ? Infinity : 0;
  pointers.set(event.pointerId, event);
});
addEventListener("pointermove", (event) => {
  const before = pointers.get(event.pointerId);
  if (!before) return;
  const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
  const other = [...pointers.values()].find((each) => each !== before);
  moved += apart(before, event);
  pointers.set(event.pointerId, event);
  if (other) return zoom((apart(before, other) || 1) / (apart(event, other) || 1), placeOf(other));
  const [from, to] = [placeOf(before), placeOf(event)];
  pan(from.x - to.x, from.y - to.y);
});
for (const ending of ["pointerup", "pointercancel"]) {
  addEventListener(ending, (event) => pointers.delete(event.pointerId));
}
map.addEventListener("click", async (event) => moved > DRAG_PX || choose(await featureAt(event)));
map.addEventListener("dblclick", (event) => zoom(0.5, placeOf(event)));
map.addEventListener(
  "wheel",
  (event) => {
    // Until the map has been clicked, the wheel scrolls the page past it.
    if (document.activeElement !== map && !event.ctrlKey) return;
    event.preventDefault();
    zoom(event.deltaY > 0 ? 1.25 : 0.8, placeOf(event));
  },
  { passive: false },
);
map.addEventListener("keydown", (event) => {
  const step = box[2] / 8;
  const action = {
    ArrowLeft: () => pan(-step, 0),
    ArrowRight: () => pan(step, 0),
    ArrowUp: () => pan(0, -step),
    ArrowDown: () => pan(0, step),
    "+": () => zoom(0.5),
    "-": () => zoom(2),
    Escape: () => choose(null),
  }[event.key];
  if (!action || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
});

function press(key, value) {
  all(`[data-${key}]`).forEach((button) => button.setAttribute("aria-pressed", button.dataset[key] === value));
}

function show(view) {
  all("[data-view]").forEach((each) => each.toggleAttribute("hidden", !["", view].includes(each.dataset.view)));
  press("show", view);
  choose(null);
  hideCrowdedNames();
}

function speak(code) {
  document.documentElement.lang = code;
  document.title = `${document.querySelector(`.kicker [lang="${code}"]`).textContent}: ${document.querySelector("h1").textContent}`;
  press("switch", code);
  choose(chosen);
  hideCrowdedNames();
}

all("[data-zoom]").forEach((button) => {
  button.addEventListener("click", () => (button.dataset.zoom ? zoom(Number(button.dataset.zoom)) : reset()));
});
all("[data-show]").forEach((button) => button.addEventListener("click", () => show(button.dataset.show)));
all("[data-switch]").forEach((button) => button.addEventListener("click", () => speak(button.dataset.switch)));
addEventListener("resize", draw);
for (const type of ["beforeprint", "afterprint"]) {
  addEventListener(type, () => {
    isPrinting = type === "beforeprint";
    map.style.setProperty("--paper-shape", frame().join(" / "));
    isMoved ? draw() : reset();
  });
}
press("show", "plan");
press("switch", language());
reset();
