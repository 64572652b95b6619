// Finds the building at a place, and lists its options. The map has one path for all buildings of a colour, with a line
// of text for each, and their figures come packed, in the same order. Both are read at the first click.
const REACH_M = 600;
const MOST_MISSED = 50;
let buildings = null;

async function readBuildings() {
  const bytes = Uint8Array.from(atob(data.buildings), (letter) => letter.charCodeAt(0));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const outlines = [...all("#map .buildings path")].flatMap((path) => path.getAttribute("d").split("\n"));
  const corners = outlines.map((outline) => outline.slice(1, outline.indexOf("l")).split(" ").map(Number));
  return { ...(await new Response(unpacked).json()), outlines, corners };
}

// A click may miss by `slack`, since a house is a pixel or two wide on the map of a city.
async function buildingAt({ x, y }, slack) {
  const { outlines, corners, facts, costs } = await (buildings ??= readBuildings());
  const away = corners.map((corner) => Math.hypot(corner[0] - x, corner[1] - y));
  const near = [...away.keys()].filter((row) => away[row] < REACH_M * data.unitsPerMetre);
  near.sort((a, b) => away[a] - away[b]);
  const canvas = document.createElement("canvas").getContext("2d");
  Object.assign(canvas, { lineWidth: 2 * slack, lineJoin: "round" });
  const row =
    near.find((each) => canvas.isPointInPath(new Path2D(outlines[each]), x, y, "evenodd")) ??
    near.slice(0, MOST_MISSED).find((each) => canvas.isPointInStroke(new Path2D(outlines[each]), x, y));
  if (row === undefined) return null;
  const cells = (table) => Object.entries(table).map(([column, values]) => [column, values[row]]);
  const options = cells(costs).filter(([, eur]) => eur !== null);
  options.sort((a, b) => a[1] - b[1]);
  return { outline: outlines[row], describe: (words) => describeBuilding(Object.fromEntries(cells(facts)), options, words) };
}

function describeBuilding(building, options, words) {
  const called = (name) => (Object.hasOwn(words.names, name) ? words.names[name] : name);
  const title = [building.name, building.address].filter(Boolean).join(", ");
  add(details, "b", [words.map.buildings, title].filter(Boolean).join(": "));
  if (building.heat_kwh) {
    const mwh = amount(building.heat_kwh / 1000, "MWh", 1);
    add(details, "p", `${called(`use_${building.use}`)}, ${mwh} ${words.map.a_year}`);
  }
  add(details, "p", `${words.map.in_the_plan}: ${called(building.supply)}`);
  const relation = building.supply === "network" ? words.map.network_id[0] : words.map.could_join;
  if (building.network_id) add(details, "p", `${relation}: ${words.networks[building.network_id]}`);
  if (options.length) add(details, "p", words.map.options).className = "note";
  const list = add(details, "dl", "");
  list.className = "options";
  for (const [technology, eur] of options) {
    const label = technology === "network" ? words.map.network_share : called(technology);
    const cells = [add(list, "dt", label), add(list, "dd", amount(eur, "€"))];
    cells.forEach((cell) => cell.classList.toggle("taken", technology === building.supply));
  }
  const isShared = building.supply === "network" && building.on_site_supply;
  const notes = [
    options.some(([technology]) => technology === "network") && words.map.share_is,
    words.map[`why_${building.network_note}`],
    isShared && `${words.map.otherwise}: ${called(building.on_site_supply)}.`,
    words.map[`why_${building.heater_note}`],
  ];
  for (const note of notes.filter(Boolean)) add(details, "p", note).className = "note";
}
