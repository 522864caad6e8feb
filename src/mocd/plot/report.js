// The report's behaviour. Names of nodes reach the page only as text: through
// textContent, or escaped where Plotly would read markup.
"use strict";

const MOST_FOUND = 8;
const MOST_NAMED = 10;
const FAINT = "#b4bcc4";
const CONFIG = { displayModeBar: false, responsive: true };
const byId = (id) => document.getElementById(id);
const counted = (number) => number.toLocaleString("en");

async function unpackedData() {
  const bytes = Uint8Array.from(atob(byId("data").textContent), (c) => c.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

// Steps of the golden angle keep the first identities far apart in hue.
function colorOf(scale, community, opacity = 1) {
  const identity = scale.identities[community];
  if (identity === undefined) return FAINT;
  const hue = Math.round((210 + identity * 137.508) % 360);
  return `hsla(${hue}, 62%, ${[46, 62, 36][Math.floor(identity / 8) % 3]}%, ${opacity})`;
}

function plain(name) {
  const short = name.length > 28 ? `${name.slice(0, 27)}…` : name;
  return short.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function swatch(scale, community) {
  const dot = element("span");
  dot.className = "swatch";
  dot.style.background = colorOf(scale, community);
  return dot;
}

// Each is a node, or in a large graph one of the largest communities.
function markers(data, scale, found) {
  if (data.drawing) {
    const degrees = data.drawing.degrees;
    const [most, unit] = [Math.max(1, ...degrees), 130 / Math.sqrt(degrees.length + 30)];
    return data.names.map((name, node) => ({
      community: scale.labels[node],
      size: unit * (0.6 + Math.sqrt(degrees[node] / most)),
      hover: `${plain(name)}: community ${scale.labels[node]}`,
      label: scale.leaders.slice(0, MOST_NAMED).some(([first]) => first === node) ? plain(name) : "",
      isFound: found.includes(node),
    }));
  }
  const total = scale.sizes.reduce((sum, size) => sum + size);
  return scale.sizes.map((size, community) => ({
    community,
    size: 5 + 130 * Math.sqrt(size / total),
    hover: `Community ${community}: ${counted(size)} nodes`,
    label: community < MOST_NAMED ? plain(data.names[scale.leaders[community][0]]) : "",
    isFound: found.some((node) => scale.labels[node] === community),
  }));
}

function drawNetwork(data, scale, found) {
  const { x, y, edges } = data.drawing || scale.drawing;
  const points = markers(data, scale, found);
  const along = (axis) => edges.flatMap(([one, other]) => [axis[one], axis[other], null]);
  const lines = { x: along(x), y: along(y), mode: "lines", hoverinfo: "skip" };
  lines.line = { color: FAINT, width: 0.6 };
  const dots = {
    x,
    y,
    mode: "markers+text",
    text: points.map((point) => point.label),
    textposition: "top center",
    textfont: { size: 12, color: "#1d2b36", shadow: "auto" },
    cliponaxis: false,
    hovertext: points.map((point) => point.hover),
    hoverinfo: "text",
    marker: {
      color: points.map((point) => colorOf(scale, point.community)),
      size: points.map((point) => point.size),
      opacity: 1,
      line: {
        color: points.map((point) => (point.isFound ? "black" : "white")),
        width: points.map((point) => (point.isFound ? 3 : 0.6)),
      },
    },
  };
  byId("drawn").textContent = data.drawing
    ? "Drag to zoom, and double-click to zoom out."
    : `Each of the ${scale.sizes.length} largest communities is a disc, with its strongest links.`;
  const layout = { margin: { l: 8, r: 8, t: 16, b: 8 }, showlegend: false, hovermode: "closest" };
  Object.assign(layout, { xaxis: { visible: false }, yaxis: { visible: false } });
  layout.uirevision = data.drawing ? "kept" : scale.count;
  return Plotly.react("network", [lines, dots], layout, CONFIG);
}

function drawFlow(data, place) {
  const shown = data.scales.slice(Math.max(place - 1, 0), place + 2);
  const node = { label: [], color: [], pad: 5, thickness: 16, line: { width: 0 } };
  const link = { source: [], target: [], value: [], color: [] };
  const starts = shown.map((scale) => {
    const start = node.label.length;
    for (let community = 0; community < Math.min(scale.count, data.mostFlowing); community++) {
      node.label.push(plain(data.names[scale.leaders[community][0]]));
      node.color.push(colorOf(scale, community));
    }
    if (scale.count > data.mostFlowing) {
      node.label.push(`${counted(scale.count - data.mostFlowing)} smaller`);
      node.color.push(FAINT);
    }
    return start;
  });
  shown.slice(0, -1).forEach((scale, step) => {
    for (const [from, to, count] of scale.flows) {
      link.source.push(starts[step] + from);
      link.target.push(starts[step + 1] + to);
      link.value.push(count);
      const opacity = count < data.names.length / 300 ? 0.08 : 0.3; // thin ones only clutter
      link.color.push(from < data.mostFlowing ? colorOf(scale, from, opacity) : `rgba(150, 160, 170, ${opacity})`);
    }
  });
  byId("wide").hidden = shown.length < 2;
  if (shown.length < 2) return null;
  byId("flowing").textContent = `${shown.map((scale) => counted(scale.count)).join(" → ")} communities`;
  const trace = { type: "sankey", arrangement: "fixed", valueformat: ",d", node, link };
  // Drawn anew: an update would animate bars between unrelated communities.
  return Plotly.newPlot("flow", [trace], { margin: { l: 8, r: 8, t: 8, b: 8 } }, CONFIG);
}

function listCommunities(data, scale) {
  const rows = scale.sizes.map((size, community) =>
    element(
      "tr",
      element("td", swatch(scale, community), String(community)),
      element("td", counted(size)),
      element("td", scale.leaders[community].map((node) => data.names[node]).join(", ")),
    ),
  );
  byId("communities").replaceChildren(...rows);
  const rest = scale.count - rows.length;
  byId("rest").textContent = rest ? `The download also has ${counted(rest)} smaller ones.` : "";
}

// Whole names come before those that only contain the words.
function find(foldedNames) {
  const wanted = byId("search").value.trim().toLowerCase();
  const found = new Set();
  for (const matches of wanted ? [(name) => name === wanted, (name) => name.includes(wanted)] : []) {
    for (let node = 0; node < foldedNames.length && found.size < MOST_FOUND; node++) {
      if (matches(foldedNames[node])) found.add(node);
    }
  }
  return [...found];
}

function listFound(data, scale, found) {
  const items = found.map((node) => {
    const community = scale.labels[node];
    const size = scale.sizes[community] ?? scale.labels.filter((label) => label === community).length;
    const place = `community ${community}, of ${counted(size)} nodes`;
    return element("li", element("b", data.names[node]), " is in ", swatch(scale, community), place);
  });
  if (byId("search").value.trim() && !items.length) items.push(element("li", "No node has such a name."));
  byId("found").replaceChildren(...items);
}

function download(data, scale) {
  const rows = data.names.map((name, node) => `${data.cells[node] ?? name},${scale.labels[node]}\n`);
  const link = element("a");
  link.href = URL.createObjectURL(new Blob(["node,community\n", rows.join("")], { type: "text/csv" }));
  link.download = `communities-${scale.count}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

async function start() {
  const data = await unpackedData();
  const foldedNames = data.names.map((name) => name.toLowerCase());
  const slider = byId("scale");
  let found = [];

  async function show() {
    const place = Number(slider.value);
    const scale = data.scales[place];
    const facts = [`${counted(scale.count)} ${scale.count === 1 ? "community" : "communities"}`];
    facts.push(`modularity ${scale.modularity.toFixed(3)}`);
    if (scale.range) facts.push(`the best at resolutions ${scale.range.join(" to ")}`);
    byId("summary").textContent = facts.join(", ") + (place === data.pick ? ". This is the pick." : ".");
    byId("pick").disabled = place === data.pick;
    listCommunities(data, scale);
    listFound(data, scale, found);
    await Promise.all([drawNetwork(data, scale, found), drawFlow(data, place)]);
    document.body.dataset.shown = place;
  }

  byId("title").textContent = data.title;
  byId("verdict").hidden = !data.doubt;
  byId("verdict").textContent = data.doubt ?? "";
  slider.max = data.scales.length - 1;
  slider.value = data.pick;
  slider.addEventListener("input", show);
  byId("pick").addEventListener("click", () => {
    slider.value = data.pick;
    show();
  });
  byId("search").addEventListener("input", () => {
    found = find(foldedNames);
    listFound(data, data.scales[slider.value], found);
    drawNetwork(data, data.scales[slider.value], found);
  });
  byId("download").addEventListener("click", () => download(data, data.scales[slider.value]));
  await show();
}

start();
