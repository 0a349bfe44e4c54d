// Maps side by side, with one view and one selection. This is the component's entry point.

const MARGIN = 8;
const MIN_PANEL_WIDTH = 250;
const WIDE = 2;
const MAX_ZOOM = 600;
const PICKED = "curvemap-picked";

class Maps {
  constructor(parent) {
    this.root = element("div", "maps", parent);
    this.grid = element("div", "grid", this.root);
    this.timeline = new Timeline(this);
    this.timeline.node.hidden = true;
    this.tooltip = element("div", "tooltip", this.root);
    this.tooltip.hidden = true;
    Object.assign(this, { panels: [], selected: new Set(), hovered: -1, paints: 0, updates: 0 });
    this.addTools();
    this.observer = new ResizeObserver(() => this.repaint());
    this.observer.observe(this.grid);
    // Other maps of the same areas follow a selection at once, without waiting for the server.
    this.follow = ({ detail: source }) => {
      if (source === this || !this.selectable || source.message.outlines !== this.message.outlines) return;
      this.selected = new Set(source.selected);
      this.repaint();
    };
    addEventListener(PICKED, this.follow);
  }

  addTools() {
    const tools = element("div", "tools", this.root);
    iconButton(tools, "plus", "Zoom in (or Ctrl and scroll)", () => this.zoom(1.8));
    iconButton(tools, "minus", "Zoom out", () => this.zoom(1 / 1.8));
    iconButton(tools, "fit", "Show all areas", () => this.zoom(0));
    this.lassoButton = iconButton(tools, "lasso", "Lasso areas (or Shift and drag)", () => {
      this.lassoing = !this.lassoing;
      this.lassoButton.setAttribute("aria-pressed", this.lassoing);
      this.root.classList.toggle("lassoing", this.lassoing);
    });
    this.clearButton = iconButton(tools, "clear", "Clear the selection", () => this.pick([], {}));
  }

  update(message, send) {
    this.send = send;
    const outlines = findPayload(message.outlines, message);
    const data = message.layers.map((layer) => findPayload(layer.payload, message));
    if (!outlines || data.includes(undefined)) return send("lost", Date.now());
    if (outlines !== this.outlines) Object.assign(this, { raster: null, hovered: -1 });
    // Views are kept with the outlines, so that they outlast a change of page.
    outlines.views ??= new Map();
    if (!outlines.views.has(message.name)) {
      outlines.views.set(message.name, { zoom: 1, x: outlines.size[0] / 2, y: outlines.size[1] / 2 });
    }
    Object.assign(this, { outlines, message, view: outlines.views.get(message.name) });
    this.selectable = message.selectable;
    this.lassoButton.hidden = !message.selectable;
    const rows = unpack(message.selected);
    if (rows.length !== this.selected.size || !rows.every((row) => this.selected.has(row))) {
      this.selected = new Set(rows);
    }
    while (this.panels.length > data.length) this.panels.pop().node.remove();
    while (this.panels.length < data.length) this.panels.push(new Panel(this));
    this.panels.forEach((panel, i) => panel.show(message.layers[i], data[i]));
    const animated = data.findIndex((one) => one.times);
    this.timeline.show(data[animated], message.layers[animated]?.payload, message.frame);
    this.updates++;
    this.paint();
  }

  repaint() {
    this.request ??= requestAnimationFrame(() => this.paint());
  }

  paint() {
    cancelAnimationFrame(this.request);
    this.request = null;
    if (!this.panels.length || !this.grid.clientWidth) return;
    this.theme = themeOf(this.root);
    this.layOut();
    for (const panel of this.panels) panel.paint();
    this.clearButton.hidden = !this.selected.size;
    if (this.hovered >= 0) this.fillTooltip();
    // For tests and benchmarks, which cannot see a canvas.
    Object.assign(this.root.dataset, {
      painted: ++this.paints,
      updates: this.updates,
      areas: this.raster.drawn,
      selected: this.selected.size,
      zoom: this.view.zoom.toFixed(2),
      frame: this.timeline.frame,
      layers: this.message.layers.map((layer) => layer.payload).join(" "),
    });
  }

  layOut() {
    const { message, outlines, view } = this;
    // Two maps of the world side by side would be too small to read.
    const isWide = this.panels.length === 2 && outlines.size[0] > WIDE * outlines.size[1];
    const room = isWide ? 1 : Math.max(1, Math.floor(this.grid.clientWidth / MIN_PANEL_WIDTH));
    this.grid.style.setProperty("--columns", Math.min(message.columns, this.panels.length, room));
    const width = Math.max(4 * MARGIN, this.panels[0].stage.clientWidth);
    const [across, up] = outlines.size.map((side) => Math.max(side, 1e-3));
    const dotFor = (scale) => Math.max(1.2, Math.min(7, 0.55 * outlines.spacing * scale));
    const margin = 2 * (MARGIN + (outlines.spacing ? dotFor(width) : 0));
    const height = Math.round(Math.min(message.height, Math.max(200, ((width - margin) * up) / across + margin)));
    const scale = view.zoom * Math.min((width - margin) / across, (height - margin) / up);
    this.size = { width, height };
    this.place = { scale, left: width / 2 - scale * view.x, top: height / 2 + scale * view.y, dot: dotFor(scale) };
    // Twice the screen's pixels, scaled down by the browser, smooths the edges.
    const density = Math.max(2, Math.min(3, window.devicePixelRatio));
    const key = JSON.stringify([this.size, this.place, density]);
    if (this.raster && key === this.rasterKey) return;
    this.raster = new Raster(outlines, this.place, width, height, density);
    this.rasterKey = key;
    this.root.classList.toggle("zoomed", view.zoom > 1);
    this.hover(-1);
  }

  toScreen(x, y) {
    return [this.place.left + this.place.scale * x, this.place.top - this.place.scale * y];
  }

  pathOf(row) {
    const { points, vertices, ringStarts, areaStarts } = this.outlines;
    const path = new Path2D();
    if (areaStarts[row] === areaStarts[row + 1]) {
      path.arc(...this.toScreen(points[2 * row], points[2 * row + 1]), this.place.dot + 1, 0, 2 * Math.PI);
    }
    for (let ring = areaStarts[row]; ring < areaStarts[row + 1]; ring++) {
      for (let v = ringStarts[ring]; v < ringStarts[ring + 1]; v++) {
        path[v === ringStarts[ring] ? "moveTo" : "lineTo"](...this.toScreen(vertices[2 * v], vertices[2 * v + 1]));
      }
    }
    return path;
  }

  /** Zoom about a point on the screen; with none, about the selection or else the middle. */
  zoom(factor, x, y) {
    const { view, size, place, outlines } = this;
    const zoom = Math.max(1, Math.min(MAX_ZOOM, view.zoom * factor));
    if (x !== undefined) {
      const shift = (1 - view.zoom / zoom) / place.scale;
      view.x += (x - size.width / 2) * shift;
      view.y -= (y - size.height / 2) * shift;
    } else if (this.selected.size && view.zoom === 1) {
      const mean = (axis) => [...this.selected].reduce((sum, row) => sum + outlines.points[2 * row + axis], 0) / this.selected.size;
      Object.assign(view, { x: mean(0), y: mean(1) });
    }
    place.scale *= zoom / view.zoom;
    view.zoom = zoom;
    this.pan(0, 0);
  }

  pan(dx, dy) {
    const { view, place, outlines } = this;
    const within = (value, side) => (view.zoom === 1 ? side / 2 : Math.max(0, Math.min(side, value)));
    view.x = within(view.x - dx / place.scale, outlines.size[0]);
    view.y = within(view.y + dy / place.scale, outlines.size[1]);
    this.repaint();
  }

  rowsWhere(test) {
    return [...this.outlines.ids.keys()].filter(test);
  }

  click(row, event) {
    const had = this.selected.has(row);
    if (had && (event.shiftKey || event.ctrlKey || event.metaKey || this.selected.size === 1)) {
      this.pick([...this.selected].filter((other) => other !== row), {});
    } else if (row >= 0 || this.selected.size) {
      this.pick(row >= 0 ? [row] : [], event);
    }
  }

  /** Show a selection at once, and tell the server. With Shift or Ctrl it adds to the last. */
  pick(rows, { shiftKey, ctrlKey, metaKey }) {
    if (!this.selectable) return;
    this.selected = new Set(shiftKey || ctrlKey || metaKey ? [...this.selected, ...rows] : rows);
    this.send("pick", { outlines: this.message.outlines, rows: [...this.selected] });
    this.paint();
    dispatchEvent(new CustomEvent(PICKED, { detail: this }));
  }

  hover(row, event) {
    if (row !== this.hovered) {
      this.hovered = row;
      for (const panel of this.panels) panel.drawPointer(row);
      this.root.classList.toggle("pointing", row >= 0 && this.selectable);
      if (row >= 0) this.fillTooltip();
    }
    this.tooltip.hidden = row < 0;
    if (row < 0) return;
    const box = this.root.getBoundingClientRect(), { offsetWidth, offsetHeight } = this.tooltip;
    const beside = (at, length, room) => Math.max(0, at + 16 + length > room ? at - 12 - length : at + 16);
    this.tooltip.style.left = `${beside(event.clientX - box.left, offsetWidth, box.width)}px`;
    this.tooltip.style.top = `${beside(event.clientY - box.top, offsetHeight, box.height)}px`;
  }

  fillTooltip() {
    const row = this.hovered, { names, ids } = this.outlines;
    this.tooltip.replaceChildren();
    const heading = element("div", "name", this.tooltip, names[row]);
    if (ids[row] !== names[row]) element("span", "id", heading, ids[row]);
    const alike = this.panels.length > 1 && this.panels.every(({ layer }) => layer.title === this.panels[0].layer.title);
    for (const panel of this.panels) {
      const line = element("div", "line", this.tooltip);
      const colour = panel.layer.colours[panel.classes[row]];
      element("span", colour ? "swatch" : "swatch hatched", line).style.background = colour ?? "";
      element("span", "what", line, (alike && panel.subtitle.textContent) || panel.layer.title);
      element("span", "value", line, panel.describe(row));
    }
  }

  close() {
    this.timeline.stop();
    this.observer.disconnect();
    removeEventListener(PICKED, this.follow);
    cancelAnimationFrame(this.request);
    this.root.remove();
    mounted.delete(this.parent);
  }
}

const mounted = new WeakMap();

export default function ({ parentElement, data, setTriggerValue }) {
  if (data.chart) return keepCurves(data, setTriggerValue);
  if (!mounted.has(parentElement)) {
    mounted.set(parentElement, Object.assign(new Maps(parentElement), { parent: parentElement }));
  }
  const maps = mounted.get(parentElement);
  maps.update(data, setTriggerValue);
  // Streamlit also runs this clean-up when a newer call replaces this one, with the maps still shown.
  return () => maps.root.isConnected || maps.close();
}
