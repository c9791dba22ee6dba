// The drawing of one component. A layer is a single path, so a large graph is few elements.

const INK = "#1b1f24";
const rings = (vertices) => ({ vertices, color: INK, size: 11, mark: "ring", least_pen: 0.8 });

function bounds(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [left, right, top, bottom] = [xs, ys].flatMap((v) => [Math.min(...v), Math.max(...v)]);
  return { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

// An edge is a line, a curve, or a stub at each of its ends.
function edgePath({ points, edges, controls = {}, stubs }, chosen) {
  return chosen.map((e) => {
    const [tail, head] = [points[edges[2 * e]], points[edges[2 * e + 1]]];
    const [dx, dy] = stubs?.vectors[stubs.of[e]] ?? [0, 0];
    if (dx || dy) return `M${tail}l${dx},${dy}M${head}l${-dx},${-dy}`;
    return controls[e] ? `M${tail}Q${controls[e]} ${head}` : `M${tail}L${head}`;
  }).join("");
}

// The name of a block or a plane. It grows with the zoom until it is as large as the page's text.
function nameplate({ text, point: [x, y], size }) {
  return styled(svg("text", { x, y }, text), { fontSize: `min(${size}px, 13 * var(--pixel))` });
}

// Widths are in pens, so that zooming sets one variable and redraws nothing.
function stroke(d, { color, width, dashed, least_pen: least = 0 }) {
  const pens = (n) => `calc(max(var(--pen, 1px), ${least}px) * ${n})`;
  const strokeDasharray = dashed ? `${pens(2.5 * width)} ${pens(2.5 * width)}` : "none";
  return styled(svg("path", { d, stroke: color }), { strokeWidth: pens(width), strokeDasharray });
}

// A layer has edges or vertices. A vertex is the cap of a line of no length.
function paint(graph, layer) {
  if (layer.edges) return svg("g", {}, stroke(edgePath(graph, layer.edges), layer));
  const d = layer.vertices.map((v) => `M${graph.points[v]}h0`).join("");
  const group = svg("g", {}, stroke(d, { ...layer, width: layer.size }));
  if (layer.mark === "ring") group.append(stroke(d, { ...layer, color: "white", width: 0.6 * layer.size }));
  if (layer.mark === "square") group.setAttribute("stroke-linecap", "square");
  return group;
}

function legendKey(layer) {
  const graph = { points: [[2, 9], [22, 9], [12, 9]], edges: [0, 1] };
  const sample = layer.edges ? { edges: [0], width: 1.5 } : { vertices: [2] };
  return svg("svg", { width: 24, height: 18 }, paint(graph, { ...layer, ...sample }));
}

// A factor alone, and a function that marks one of its coordinates.
function thumbnail(factor, side) {
  const box = bounds(factor.points);
  const scale = Math.min(26, (3 * side) / box.width, side / box.height);
  const width = box.width * scale + 14;
  const points = factor.points.map(([x, y]) => [
    (x - box.x) * scale + width / 2,
    (y - box.y) * scale + side / 2 + 7,
  ]);
  const graph = { points, edges: factor.edges };
  const edges = Array.from({ length: factor.edges.length / 2 }, (_, e) => e);
  const marker = svg("g", {});
  const element = svg("svg", { width, height: side + 14 },
    paint(graph, { edges, color: factor.color, width: edges.length > 200 ? 0.6 : 2 }),
    paint(graph, { vertices: [...points.keys()], color: INK, size: Math.min(4.5, scale / 2.2) }),
    marker);
  const mark = (coordinate) => {
    const v = factor.coordinates.indexOf(coordinate);
    marker.replaceChildren(paint(graph, rings(v < 0 ? [] : [v])));
  };
  return { element, mark };
}

class Picture {
  constructor(element, onPick) {
    this.element = element;
    this.listen(onPick);
    new ResizeObserver(() => this.graph && this.fit()).observe(element);
  }

  show(graph) {
    this.graph = graph;
    this.layers = graph.layers.map((layer) => paint(graph, layer));
    this.lights = svg("g", { class: "lights" });
    const labels = svg("g", { class: "labels" }, ...graph.labels.map(nameplate));
    this.element.replaceChildren(svg("g", { class: "layers" }, ...this.layers), labels, this.lights);
    const { width, height } = bounds(graph.corners);
    this.element.style.aspectRatio = (width + 2) / (height + 2);
    this.fit();
  }

  // Paint these layers over a dimmed graph; none lifts the dimming.
  light(layers) {
    this.lights.replaceChildren(...layers.map((layer) => paint(this.graph, layer)));
    this.element.classList.toggle("lit", layers.length > 0);
  }

  fit() {
    const { x, y, width, height } = bounds(this.graph.corners);
    const { clientWidth, clientHeight } = this.element;
    const room = Math.min(Math.max(clientWidth - 48, 1) / width, Math.max(clientHeight - 48, 1) / height);
    this.fitted = Math.min(room, 160 / this.graph.spacing);
    this.look(x, y, this.fitted);
  }

  look(x, y, scale) {
    this.view = { x, y, scale };
    const [width, height] = [this.element.clientWidth / scale, this.element.clientHeight / scale];
    this.element.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
    const pen = Math.min(1.6, Math.max(0.3, (scale * this.graph.spacing) / 20));
    this.element.style.setProperty("--pen", `${pen}px`);
    this.element.style.setProperty("--pixel", `${1 / scale}px`);
  }

  zoom(factor, [x, y] = [this.view.x, this.view.y]) {
    const scale = Math.min(Math.max(this.view.scale * factor, this.fitted), 600 / this.graph.spacing);
    const kept = this.view.scale / scale;
    this.look(x + (this.view.x - x) * kept, y + (this.view.y - y) * kept, scale);
  }

  // Bring a vertex into view, if zooming has hidden it.
  reveal(v) {
    const [x, y] = this.graph.points[v];
    const box = this.element.viewBox.baseVal;
    const hidden = Math.abs(x - this.view.x) > box.width / 2 || Math.abs(y - this.view.y) > box.height / 2;
    if (hidden) this.look(x, y, this.view.scale);
  }

  pointAt({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.element.getScreenCTM().inverse());
    return [x, y];
  }

  vertexAt(event) {
    const [x, y] = this.pointAt(event);
    const distances = this.graph.points.map(([u, v]) => Math.hypot(u - x, v - y));
    const least = Math.min(...distances);
    return least * this.view.scale < 24 ? distances.indexOf(least) : -1;
  }

  listen(onPick) {
    const element = this.element;
    let grip = null;
    element.onpointerdown = (event) => {
      grip = { x: event.clientX, y: event.clientY, view: this.view, dragged: false };
    };
    element.onpointermove = (event) => {
      if (!grip || !event.buttons) return;
      const [dx, dy] = [event.clientX - grip.x, event.clientY - grip.y];
      const { x, y, scale } = grip.view;
      grip.dragged ||= Math.hypot(dx, dy) > 4;
      if (grip.dragged) this.look(x - dx / scale, y - dy / scale, scale);
    };
    element.onclick = (event) => {
      if (!grip?.dragged) onPick(this.vertexAt(event));
      grip = null;
    };
    // The wheel alone scrolls the page. A pinch on a touchpad arrives as Ctrl and the wheel.
    element.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 100), this.pointAt(event));
    }, { passive: false });
  }
}
