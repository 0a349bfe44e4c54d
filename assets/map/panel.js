// One map: its heading, its colours, the marks on top of them, and its legend.

// Up to this many selected areas are ringed and named; with more, the rest fade.
const FEW_SELECTED = 5;

class Panel {
  constructor(maps) {
    this.maps = maps;
    this.node = element("figure", "panel", maps.grid);
    const heading = element("figcaption", "", this.node);
    this.title = element("span", "title", heading);
    this.subtitle = element("span", "subtitle", heading);
    this.stage = element("div", "stage", this.node);
    this.canvas = element("canvas", "colours", this.stage);
    this.canvas.setAttribute("role", "img");
    [this.marks, this.pointer] = [1, 2].map(() => element("canvas", "", this.stage));
    addGestures(maps, this);
  }

  show(layer, data) {
    const look = JSON.stringify([layer.colours, layer.labels, layer.ticks]);
    if (look !== this.look) {
      this.legend?.node.remove();
      this.legend = new Legend(this.node, layer, (index, event) => {
        this.maps.pick(this.maps.rowsWhere((row) => this.classes[row] === index), event);
      });
    }
    Object.assign(this, { layer, data, look });
    this.title.textContent = this.title.title = layer.title;
    this.canvas.setAttribute("aria-label", `Map of ${layer.title}`);
  }

  /** The part of a layer's or an animation's array that is on show. */
  current(array) {
    const count = this.maps.outlines.ids.length;
    const frame = this.data.times ? Math.min(this.maps.timeline.frame, this.data.times.length - 1) : 0;
    return array?.subarray(frame * count, (frame + 1) * count);
  }

  get classes() {
    return this.current(this.data.classes);
  }

  paint() {
    const { raster, selected, theme, timeline, size } = this.maps;
    for (const canvas of [this.canvas, this.marks, this.pointer]) {
      if (canvas.width !== raster.width || canvas.height !== raster.height) {
        Object.assign(canvas, { width: raster.width, height: raster.height });
        // A canvas stretched by part of a pixel breaks its thin lines into dashes.
        Object.assign(canvas.style, { width: `${size.width}px`, height: `${size.height}px` });
      }
    }
    this.stage.style.height = `${size.height}px`;
    this.subtitle.textContent = this.data.times?.[timeline.frame] ?? this.layer.subtitle;
    this.legend.fit(size.width);
    const classes = this.classes;
    const fade = selected.size > FEW_SELECTED ? 1 : 0;
    const wanted = [raster, this.data, classes.byteOffset, this.look, theme.paper, fade && selected];
    if (!this.painted?.every((part, i) => part === wanted[i])) {
      this.legend.count(classes);
      const styles = Uint8Array.from(classes).map((index) => 2 * (index + 1) + fade);
      if (fade) for (const row of selected) styles[row]--;
      if (this.image?.width !== raster.width || this.image.height !== raster.height) {
        this.image = new ImageData(raster.width, raster.height);
      }
      raster.paint(this.image, styles, pixelTable(this.layer.colours, theme), fade);
      this.canvas.getContext("2d").putImageData(this.image, 0, 0);
    }
    if ([0, 4].some((i) => this.painted?.[i] !== wanted[i]) || this.marked !== selected) this.drawMarks();
    [this.painted, this.marked] = [wanted, selected];
  }

  clearedContext(canvas) {
    const context = canvas.getContext("2d");
    context.reset();
    context.scale(this.maps.raster.density, this.maps.raster.density);
    context.lineJoin = "round";
    return context;
  }

  /** A line with a halo, which shows on any colour. */
  strokeWithHalo(context, path, width) {
    const { paper, ink } = this.maps.theme;
    for (const [strokeStyle, lineWidth] of [[paper, width + 2], [ink, width]]) {
      Object.assign(context, { strokeStyle, lineWidth }).stroke(path);
    }
  }

  drawMarks() {
    const { outlines, selected, theme, place, size } = this.maps;
    const context = this.clearedContext(this.marks);
    Object.assign(context, { strokeStyle: theme.ink, lineWidth: 0.75, globalAlpha: 0.25 });
    for (const [west, south, east, north] of outlines.frames) {
      context.strokeRect(...this.maps.toScreen(west, north), (east - west) * place.scale, (north - south) * place.scale);
    }
    if (selected.size > FEW_SELECTED) return;
    Object.assign(context, { globalAlpha: 1, font: `600 12px ${theme.font}`, textAlign: "center" });
    for (const row of selected) {
      const [west, south, east, north] = outlines.bounds.subarray(4 * row, 4 * row + 4);
      const [x, y] = this.maps.toScreen((west + east) / 2, (south + north) / 2);
      const path = this.maps.pathOf(row);
      const tiny = Math.max(east - west, north - south) * place.scale < 7 && east > west;
      if (tiny) {
        path.moveTo(x + 8, y);
        path.arc(x, y, 8, 0, 2 * Math.PI);
      }
      this.strokeWithHalo(context, path, 1.75);
      if (x < 0 || x > size.width || y < 0 || y > size.height) continue;
      const name = outlines.names[row], half = context.measureText(name).width / 2 + 3;
      const above = y - Math.max(9, ((north - south) * place.scale) / 2) - 6;
      const at = [Math.max(half, Math.min(size.width - half, x)), Math.max(13, above)];
      Object.assign(context, { strokeStyle: theme.paper, fillStyle: theme.ink, lineWidth: 3.5 });
      context.strokeText(name, ...at);
      context.fillText(name, ...at);
    }
  }

  drawPointer(row, lasso) {
    const context = this.clearedContext(this.pointer);
    if (row >= 0) this.strokeWithHalo(context, this.maps.pathOf(row), 1.25);
    if (lasso) {
      Object.assign(context, { fillStyle: "#8c96a033" }).fill(lasso);
      context.setLineDash([5, 4]);
      this.strokeWithHalo(context, lasso, 1.25);
    }
  }

  /** What this map says about one area. */
  describe(row) {
    const index = this.classes[row], value = this.current(this.data.values)?.[row];
    if (index < 0) return "No data";
    const label = this.layer.labels[index];
    if (!Number.isFinite(value)) return label;
    return this.layer.valueName ? `${label} (${this.layer.valueName} ${numberText(value)})` : numberText(value);
  }
}
