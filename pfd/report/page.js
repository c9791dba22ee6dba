// Fills the page, and answers the reader's choices.

const report = JSON.parse(byId("content").textContent);
const picture = new Picture(byId("picture"), (v) => {
  byId("find").value = picture.graph.ids[v] ?? "";
  choose(v);
});
let thumbnails = [];

const ends = (graph, e) => graph.edges.slice(2 * e, 2 * e + 2);
const tuple = (numbers) => `(${numbers.join(", ")})`;
const kindName = (kind) => kind.replace("n_star", "N*").replace("_", "-");
const swatch = (background) => styled(html("span", { className: "swatch" }), { background });

function edgesAt(graph) {
  if (!graph.incident) {
    graph.incident = graph.ids.map(() => []);
    graph.edges.forEach((v, end) => graph.incident[v].push(end >> 1));
  }
  return graph.incident;
}

// A fiber is all that edges of one color reach from a vertex.
function fiber(graph, start, color) {
  const [vertices, edges] = [new Set([start]), new Set()];
  for (const v of vertices) {
    for (const e of edgesAt(graph)[v].filter((each) => graph.colors[each] === color)) {
      edges.add(e);
      for (const end of ends(graph, e)) vertices.add(end);
    }
  }
  return { vertices: [...vertices], edges: [...edges] };
}

// This is lit in place of fibers: a prime's one fiber is everything, and a host lies on none.
function neighborhood(graph, v) {
  const vertices = new Set([v, ...edgesAt(graph)[v].flatMap((e) => ends(graph, e))]);
  return induced(graph, [...vertices]);
}

function induced(graph, vertices) {
  const inside = new Set(vertices);
  const touching = new Set(vertices.flatMap((v) => edgesAt(graph)[v]));
  return { vertices, edges: [...touching].filter((e) => ends(graph, e).every((v) => inside.has(v))) };
}

function colorOf(graph, e) {
  return graph.palette[graph.colors[e] % graph.palette.length];
}

function light(subgraphs, ringed, width) {
  picture.light([
    ...subgraphs.map(({ edges, color = INK }) => ({ edges, color, width, least_pen: 0.7 })),
    ...subgraphs.map(({ vertices }) => ({ vertices, color: INK, size: 5 })),
    rings(ringed),
  ]);
}

function clear(...message) {
  picture.light([]);
  byId("chosen").replaceChildren(...message);
  for (const each of thumbnails) each.mark(-1);
}

function choose(v) {
  const graph = picture.graph;
  clear();
  if (v < 0) return;
  const cartesian = graph.prime ? [] : edgesAt(graph)[v].filter((e) => graph.colors[e] >= 0);
  const fibers = [...new Map(cartesian.map((e) => [graph.colors[e], colorOf(graph, e)]))]
    .sort(([a], [b]) => a - b)
    .map(([index, color]) => ({ index, color, ...fiber(graph, v, index) }));
  light(fibers.length ? fibers : [neighborhood(graph, v)], [v], fibers.length ? 3.6 : 1.4);
  picture.reveal(v);
  thumbnails.forEach((each, i) => each.mark(graph.coordinates[v][i]));
  byId("chosen").append(table(facts(graph, v, fibers)));
}

function facts(graph, v, fibers) {
  const isLattice = report.method === "lattice";
  const rows = [["id", graph.ids[v]]];
  if (graph.states[v]) rows.push(["marked as", graph.states[v]]);
  if (report.method !== "approximate") {
    const coordinates = graph.coordinates[v].filter((x) => x >= 0);
    rows.push(["coordinates", coordinates.length ? tuple(coordinates) : "none"]);
  }
  for (const { index, color, vertices } of fibers) {
    const factor = graph.factors.find((each) => each.index === index);
    const name = factor?.label ?? `${isLattice ? "axis" : "color"} ${index}`;
    const label = graph.fibers[v]?.[index];
    const text = label === undefined ? `${count(vertices.length)} vertices lit` : `fiber ${label}`;
    rows.push([[swatch(color), name], text]);
  }
  if (graph.region[v] >= 0) {
    const region = graph.region[v];
    rows.push(isLattice ? ["block", region] : ["region", `${region}, at ${tuple(graph.regionCoordinates[v])}`]);
  }
  const isAdded = v >= graph.fibers.length;
  if (report.usesSubproducts && !isAdded) {
    rows.push(["checked by", kindName(graph.checkedBy.names[graph.checkedBy.of[v]]) || "nothing"]);
  }
  return rows;
}

// The shown component is tried first. An id that was cut short matches by its beginning.
function find(text) {
  if (!text) return clear();
  const exact = (id) => id === text;
  const loose = (id) => id === text.trim() || (id.endsWith("…") && text.startsWith(id.slice(0, -1)));
  for (const matches of [exact, loose]) {
    for (const graph of [picture.graph, ...report.pictures]) {
      const v = graph.ids.findIndex(matches);
      if (v < 0) continue;
      if (graph !== picture.graph) show(graph);
      return choose(v);
    }
  }
  clear(note("No vertex that is drawn has this id."));
}

function showFactors(graph) {
  const { factors } = graph;
  thumbnails = factors.map((factor) => thumbnail(factor, factors.length > 4 ? 26 : 60));
  const sign = () => html("span", { className: "sign" }, report.sign);
  byId("factors").replaceChildren(...factors.flatMap((factor, i) => [
    ...(i && report.method !== "approximate" ? [sign()] : []),
    html("figure", { title: factor.size }, thumbnails[i].element, html("figcaption", {}, factor.caption)),
  ]));
}

function showLegend(graph) {
  byId("legend").replaceChildren(...graph.layers.flatMap((layer, i) => {
    const onchange = ({ target }) => styled(picture.layers[i], { display: target.checked ? "" : "none" });
    const box = html("input", { type: "checkbox", checked: true, onchange });
    return layer.label ? [html("label", {}, box, legendKey(layer), layer.label)] : [];
  }));
}

function showLists(graph) {
  const { faults, regions } = graph;
  const point = (vertices, ringed) => {
    byId("find").value = "";
    if (!vertices.length) return clear(note("It lies outside the part that is drawn."));
    clear();
    light([induced(graph, vertices)], ringed, ringed.length ? 3 : 1);
    picture.reveal(vertices[0]);
  };
  const small = (text) => (text ? [html("small", {}, text)] : []);
  const cells = ({ kind, ids, place, detail }) => [kind, [ids, ...small(place), ...small(detail)]];
  list("faults", faults.title, faults.rows.map(cells), {
    total: faults.total,
    lead: faults.counts,
    choose: (i) => point(faults.rows[i].vertices, faults.rows[i].vertices),
  });
  const rows = regions.rows.map(({ region, name, detail, size }) => [[`${region}: ${name}`, ...small(detail)], size]);
  list("regions", regions.title, rows, {
    total: regions.total,
    choose: (i) => point(graph.region.flatMap((r, v) => (r === regions.rows[i].region ? [v] : [])), []),
  });
}

function show(graph) {
  byId("component").selectedIndex = report.pictures.indexOf(graph);
  byId("explanation").replaceChildren(...graph.explanation.map((text) => html("p", {}, text)));
  byId("caption").textContent = graph.caption;
  showFactors(graph);
  picture.show(graph);
  showLegend(graph);
  showLists(graph);
  clear();
}

function showComponents() {
  const { components, pictures, answers } = report;
  byId("choice").hidden = false;
  byId("component").append(...pictures.map((each) => html("option", {}, `${each.component}: ${each.answer} (${each.size})`)));
  byId("component").onchange = ({ target }) => {
    byId("find").value = "";
    show(pictures[target.selectedIndex]);
  };
  if (pictures.length < components) {
    byId("left-out").textContent = report.faultyFirst
      ? `Only ${pictures.length} of ${count(components)} components are drawn, those with faults first.`
      : `Only the ${pictures.length} largest of ${count(components)} components are drawn.`;
  }
  list("answers", "Components", answers.rows.map(([answer, n]) => [answer, `${count(n)} ×`]), answers);
}

function showRun() {
  const kinds = Object.entries(report.subproducts);
  list("subproducts", "Subproducts factored", kinds.map(([kind, n]) => [kindName(kind), count(n)]));
  const longest = Math.max(...Object.values(report.seconds), 1e-9);
  const bar = (share) => styled(html("span", { className: "bar" }), { width: `${100 * share}%` });
  const stages = Object.entries(report.seconds);
  list("seconds", "Time by stage", stages.map(([stage, s]) => [stage, bar(s / longest), `${s.toFixed(3)} s`]));
}

document.title = byId("title").textContent = report.title;
byId("title").classList.toggle("long", report.title.length > 50);
byId("facts").textContent = report.facts;
showRun();
if (report.components > 1) showComponents();
if (report.components > 0) {
  byId("main").hidden = false;
  show(report.pictures[0]);
}
byId("find").oninput = ({ target }) => find(target.value);
byId("zoom-in").onclick = () => picture.zoom(1.6);
byId("zoom-out").onclick = () => picture.zoom(1 / 1.6);
byId("zoom-fit").onclick = () => picture.fit();
