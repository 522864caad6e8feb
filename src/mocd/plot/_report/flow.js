// Bars and bands: from the next coarser scale to the next finer one, or through time.

const MOST_FLOWING = 12;
const THINNEST_BAR = 1 / 50; // of the nodes that flow
const BAR = 14;

function bandPath(x0, x1, y0, y1, width) {
  const middle = (x0 + x1) / 2;
  const there = `M${x0},${y0}C${middle},${y0} ${middle},${y1} ${x1},${y1}`;
  return `${there}v${width}C${middle},${y1 + width} ${middle},${y0 + width} ${x0},${y0 + width}Z`;
}

const barOf = (stop, community, size) => ({
  stop,
  community,
  size,
  color: stop.colorOf(community),
  name: `${stop.names[community]}: ${stop.leaderOf(community)}`,
  hover: `Community ${stop.names[community]}: ${counted(stop.members[community].length, "node")}`,
});

// The bars of another scale. The thin ones that a community feeds are one, in its colour.
function sideOf(middle, other, total) {
  const flows = middle.flatMap((bar) =>
    whereabouts(bar.stop.members[bar.community], other).map(([community, size]) => ({ bar, community, size })),
  );
  const sizes = new Map();
  for (const { community, size } of flows) sizes.set(community, (sizes.get(community) ?? 0) + size);
  const [bars, bands] = [new Map(), new Map()];
  for (const { bar, community, size } of flows) {
    const isThin = sizes.get(community) < THINNEST_BAR * total;
    const key = isThin ? `rest of ${bar.community}` : community;
    const fresh = isThin ? { color: bar.color, size: 0, count: 0 } : barOf(other, community, 0);
    const far = bars.get(key) ?? { ...fresh, most: 0 };
    bars.set(key, far);
    far.size += size;
    if (isThin) far.name = far.hover = counted(++far.count, "part");
    if (size > far.most) Object.assign(far, { most: size, rank: middle.indexOf(bar) + (isThin ? 0.5 : 0) });
    const band = bands.get(`${bar.community} ${key}`) ?? { near: bar, far, size: 0 };
    bands.set(`${bar.community} ${key}`, band);
    band.size += size;
  }
  return { bars: [...bars.values()].sort((a, b) => a.rank - b.rank || b.size - a.size), bands: [...bands.values()] };
}

function stack(bars, unit, top, height) {
  const filled = bars.reduce((sum, bar) => sum + bar.size * unit, 0);
  const gap = Math.min(12, (height - filled) / Math.max(1, bars.length - 1));
  let y = top + (height - filled - gap * (bars.length - 1)) / 2;
  for (const bar of bars) {
    Object.assign(bar, { y, height: bar.size * unit });
    y += bar.height + gap;
  }
}

function barShapes(bars, x, side, room) {
  let free = 0;
  return bars.flatMap((bar) => {
    const look = { x, y: bar.y, width: BAR, height: Math.max(bar.height, 1), fill: bar.color };
    Object.assign(look, bar.stop ? { "data-community": bar.community, "data-stop": bar.stop.place } : { opacity: 0.5 });
    const shapes = [shape("rect", look, shape("title", {}, bar.hover))];
    const y = bar.y + bar.height / 2 + 4;
    if (y >= free && bar.height >= 4) {
      const place = { x: side < 0 ? x - 5 : x + BAR + 5, y, "text-anchor": side < 0 ? "end" : "start" };
      shapes.push(shape("text", place, fitted(bar.name, room)));
      free = y + 14;
    }
    return shapes;
  });
}

// Inside a bar, bands lie in the order of their other ends, so that few cross.
function bandShapes(bands, unit, nearX, farX, opened) {
  for (const [own, other] of [["near", "far"], ["far", "near"]]) {
    const used = new Map();
    for (const band of bands.sort((a, b) => a[other].y - b[other].y)) {
      band[`${own}Y`] = band[own].y + (used.get(band[own]) ?? 0);
      used.set(band[own], band[`${own}Y`] - band[own].y + band.size * unit);
    }
  }
  return bands.map(({ near, nearY, farY, size }) => {
    const opacity = opened === null ? 0.35 : near.community === opened ? 0.6 : 0.12;
    return shape("path", { class: "band", d: bandPath(nearX, farX, nearY, farY, size * unit), fill: near.color, opacity });
  });
}

function drawFlow({ data, stop, opened }) {
  const svg = byId("flow");
  const [width, height, top] = [svg.clientWidth, svg.clientHeight, 24];
  const isVisible = (own) => stop.members[own].length >= (THINNEST_BAR * stop.members[0].length) / 2;
  const shown = range(Math.min(stop.names.length, MOST_FLOWING)).filter(isVisible);
  if (opened >= shown.length) shown.push(opened);
  const others = [-1, 1].map((side) => prepared(data, stop.place + side));
  // Those of one parent lie together, so that few bands cross.
  const parents = new Map(shown.map((own) => [own, others[0] ? whereabouts(stop.members[own], others[0])[0][0] : 0]));
  shown.sort((one, other) => parents.get(one) - parents.get(other));
  const middle = shown.map((community) => barOf(stop, community, stop.members[community].length));
  const total = middle.reduce((sum, bar) => sum + bar.size, 0);
  const [unit, room] = [(0.72 * (height - top)) / total, Math.min(170, width / 5)];
  const xs = [room + 5, (width - BAR) / 2, width - room - BAR - 5];
  const x = !others[0] ? xs[0] : !others[1] ? xs[2] : xs[1];
  const heading = (own, at, weight) => {
    const words = width < 600 ? number(own.names.length) : counted(own.names.length, "community", "communities");
    return shape("text", { x: at + BAR / 2, y: 12, "text-anchor": "middle", "font-weight": weight }, words);
  };
  stack(middle, unit, top, height - top - 4);
  const [bands, bars] = [[], [heading(stop, x, 700), ...barShapes(middle, x, others[0] ? 1 : -1, room)]];
  others.forEach((other, isFiner) => {
    if (!other) return;
    const [side, farX] = [sideOf(middle, other, total), xs[2 * isFiner]];
    stack(side.bars, unit, top, height - top - 4);
    bands.push(...bandShapes(side.bands, unit, x + BAR * isFiner, farX + BAR * !isFiner, opened));
    bars.push(heading(other, farX, 400), ...barShapes(side.bars, farX, isFiner ? 1 : -1, room));
  });
  svg.replaceChildren(...bands, ...bars);
  const share = percent(total / data.names.length);
  const cut = `Only ${shown.length} of this scale's communities are followed, with ${share} of the nodes.`;
  const words = "A band is the nodes that two communities share, from the coarser scale on the left to the finer on the right.";
  byId("flowing").textContent = shown.length < stop.names.length ? `${words} ${cut}` : words;
}

function timeAxis({ times }) {
  const { clientWidth: width, clientHeight: height } = byId("flow");
  const step = width / times.length;
  return { width, step, height: height - 26, xOf: (time) => (time + 0.5) * step, half: Math.min(0.15 * step, 12) };
}

function drawTimeline({ timeline }) {
  const { width, step, height, xOf, half } = timeAxis(timeline);
  const tags = timeline.tags.filter((tag) => tag[3] * height >= 7);
  const [bands, bars] = [timeline.colors.map(() => ""), timeline.colors.map(() => "")];
  for (const [before, after, stream, y0, y1, size] of timeline.bands) {
    bands[stream] += bandPath(xOf(before) + half, xOf(after) - half, y0 * height, y1 * height, size * height);
  }
  for (const [time, stream, start, size] of timeline.bars) {
    bars[stream] += `M${xOf(time) - half},${start * height}h${2 * half}v${size * height}h${-2 * half}Z`;
  }
  const paths = (outlines, opacity) =>
    outlines.map((d, stream) => {
      const fill = timeline.colors[stream];
      return shape("path", { d, fill, stroke: fill, "stroke-width": 0.4, opacity, "data-stream": stream });
    });
  const room = Math.min(width / 3, Math.max(...timeline.times.map(widthOf)));
  const every = Math.ceil((1.5 * room + 16) / step);
  const ticks = range(timeline.times.length).filter((time) => time % every === 0);
  const tickAt = (time) => ({ x: Math.min(Math.max(xOf(time), room / 2), width - room / 2), y: height + 18, "text-anchor": "middle" });
  byId("flow").replaceChildren(
    ...paths(bands, step < 50 ? 1 : 0.6),
    ...paths(bars, 1),
    shape("rect", { id: "now", y: 1, width: 2 * half + 4, height: height - 1, fill: "none", stroke: "#1d2b36", "stroke-width": 1.5 }),
    ...tags.map(([name, time, y]) => shape("text", { x: xOf(time), y: y * height + 4, "text-anchor": "middle" }, name)),
    ...ticks.map((time) => shape("text", tickAt(time), fitted(timeline.times[time], room))),
  );
  const rest = timeline.share < 0.5 ? "are left out" : "share the grey stream";
  const cut = ` The ${timeline.names.length} largest hold ${percent(timeline.share)} of the nodes, and the others ${rest}.`;
  const words = "A stream is a community, and a band between two is the nodes that switch. Choose a place to go there.";
  byId("flowing").textContent = timeline.share < 1 ? words + cut : words;
}

function markTime({ data, stop }) {
  const { xOf, half } = timeAxis(data.timeline);
  byId("now").setAttribute("x", xOf(stop.time) - half - 2);
}
