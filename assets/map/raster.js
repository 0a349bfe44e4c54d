// Which area lies under each pixel. It is worked out once for a view; after that, colouring a
// map and finding the area under the pointer are look-ups, however detailed the outlines are.

const [INSIDE, FAINT_BORDER, BORDER, REGION_BORDER, COAST, DOT_RIM, SELECTION] = [0, 1, 2, 3, 4, 5, 6];
const EDGE_KINDS = 7;

function areaBounds({ points, vertices, ringStarts, areaStarts, ids }) {
  const bounds = new Float32Array(4 * ids.length);
  for (let area = 0; area < ids.length; area++) {
    const [first, end] = [ringStarts[areaStarts[area]], ringStarts[areaStarts[area + 1]]];
    const [source, at] = end > first ? [vertices, first] : [points, area];
    let west = source[2 * at], east = west, south = source[2 * at + 1], north = south;
    for (let v = first; v < end; v++) {
      const x = vertices[2 * v], y = vertices[2 * v + 1];
      if (x < west) west = x; else if (x > east) east = x;
      if (y < south) south = y; else if (y > north) north = y;
    }
    bounds.set([west, south, east, north], 4 * area);
  }
  return bounds;
}

/** Areas from the largest to the smallest, so that one inside another stays visible. */
function drawingOrder(bounds) {
  const widths = new Float32Array(bounds.length / 4).map((_, a) => bounds[4 * a + 2] - bounds[4 * a]);
  return new Int32Array(widths.length).map((_, a) => a).sort((a, b) => widths[b] - widths[a] || a - b);
}

class Raster {
  /** `place` maps outlines to CSS pixels: x to left + scale x, and y to top − scale y. */
  constructor(outlines, place, cssWidth, cssHeight, density) {
    outlines.bounds ??= areaBounds(outlines);
    outlines.order ??= drawingOrder(outlines.bounds);
    Object.assign(this, { outlines, density, drawn: 0 });
    this.width = Math.round(cssWidth * density);
    this.height = Math.round(cssHeight * density);
    [this.left, this.top, this.scale] = [place.left, place.top, place.scale].map((v) => v * density);
    /** The area's row plus 1, or 0 where there is none. */
    this.cells = new Int32Array(this.width * this.height);
    this.borders = new Uint8Array(outlines.ids.length + 1);
    this.crossings = Array.from({ length: this.height }, () => []);
    for (const area of outlines.order) this.draw(area, place.dot * density);
    this.edges = this.findEdges();
  }

  draw(area, dot) {
    const { bounds, areaStarts } = this.outlines;
    const isPoint = areaStarts[area] === areaStarts[area + 1];
    const reach = isPoint ? dot : 0;
    const x0 = this.left + this.scale * bounds[4 * area] - reach;
    const x1 = this.left + this.scale * bounds[4 * area + 2] + reach;
    const y0 = this.top - this.scale * bounds[4 * area + 3] - reach;
    const y1 = this.top - this.scale * bounds[4 * area + 1] + reach;
    if (x1 < 0 || y1 < 0 || x0 > this.width || y0 > this.height) return;
    this.drawn++;
    const across = Math.max(x1 - x0, y1 - y0) / this.density;
    // Borders would swamp the colour of a small area.
    this.borders[area + 1] = across > 16 ? BORDER : across > 4 ? FAINT_BORDER : INSIDE;
    const first = Math.max(0, Math.ceil(y0 - 0.5)), end = Math.min(this.height, Math.ceil(y1 - 0.5));
    const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
    if (isPoint) {
      for (let row = first; row < end; row++) {
        const half = Math.sqrt(Math.max(0, dot * dot - (row + 0.5 - y) ** 2));
        this.span(area, row, x - half, x + half);
      }
    } else if (across * this.density < 1.5) {
      if (y >= 0 && y < this.height) this.span(area, Math.floor(y), x - 0.5, x + 0.5);
    } else {
      this.fillRings(area, first, end);
    }
  }

  fillRings(area, firstRow, endRow) {
    const { vertices, ringStarts, areaStarts } = this.outlines;
    const { left, top, scale, crossings } = this;
    for (let ring = areaStarts[area]; ring < areaStarts[area + 1]; ring++) {
      for (let v = ringStarts[ring] + 1; v < ringStarts[ring + 1]; v++) {
        // Each edge is taken from its northern end, so that two neighbours cut it alike.
        const upper = vertices[2 * v + 1] > vertices[2 * v - 1] ? v : v - 1, lower = 2 * v - 1 - upper;
        const y0 = top - scale * vertices[2 * upper + 1], y1 = top - scale * vertices[2 * lower + 1];
        const first = Math.max(firstRow, Math.ceil(y0 - 0.5)), end = Math.min(endRow, Math.ceil(y1 - 0.5));
        if (first >= end) continue;
        const x0 = left + scale * vertices[2 * upper];
        const slope = (left + scale * vertices[2 * lower] - x0) / (y1 - y0);
        for (let row = first; row < end; row++) crossings[row].push(x0 + (row + 0.5 - y0) * slope);
      }
    }
    for (let row = firstRow; row < endRow; row++) {
      const xs = crossings[row];
      if (xs.length === 2) this.span(area, row, Math.min(xs[0], xs[1]), Math.max(xs[0], xs[1]));
      else {
        xs.sort((a, b) => a - b);
        for (let i = 1; i < xs.length; i += 2) this.span(area, row, xs[i - 1], xs[i]);
      }
      while (xs.length) xs.pop();
    }
  }

  span(area, row, from, to) {
    const start = row * this.width, end = start + Math.min(this.width, Math.ceil(to - 0.5));
    for (let at = start + Math.max(0, Math.ceil(from - 0.5)); at < end; at++) this.cells[at] = area + 1;
  }

  findEdges() {
    const { cells, width, height, borders } = this;
    const { regions, vertices } = this.outlines;
    const edges = new Uint8Array(cells.length);
    const mark = (at, other) => {
      const a = cells[at], b = cells[other];
      if (!a || !b) {
        edges[a ? at : other] = vertices.length || borders[a || b] ? COAST : DOT_RIM;
      } else if (vertices.length && regions[a - 1] !== regions[b - 1]) {
        edges[at] = edges[other] = REGION_BORDER;
      } else {
        edges[at] = Math.max(edges[at], Math.min(borders[a], borders[b]));
      }
    };
    for (let row = 0; row < height - 1; row++) {
      for (let at = row * width, end = at + width - 1; at < end; at++) {
        if (cells[at] !== cells[at + 1]) mark(at, at + 1);
        if (cells[at] !== cells[at + width]) mark(at, at + width);
      }
    }
    return edges;
  }

  /** The row of the area at, or within a few pixels of, a point in CSS pixels; else −1. */
  areaAt(cssX, cssY) {
    for (let reach = 0; reach <= 4 * this.density; reach++) {
      for (const [dx, dy] of [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, 1], [1, -1], [-1, -1]]) {
        const x = Math.floor(cssX * this.density) + dx * reach, y = Math.floor(cssY * this.density) + dy * reach;
        const found = x >= 0 && x < this.width && this.cells[y * this.width + x];
        if (found) return found - 1;
      }
    }
    return -1;
  }

  /** Colour an image. An area's style is its row of `pixels`: odd if faded, under 2 for no data. */
  paint(image, styles, pixels, anyFaded) {
    const { cells, edges, width, height } = this;
    const out = new Uint32Array(image.data.buffer);
    const faded = (at) => cells[at] === 0 || styles[cells[at] - 1] & 1;
    const nearFaded = (at, step) => faded(at - step) || faded(at + step);
    const stripe = Math.round(3 * this.density);
    for (let row = 0, at = 0; row < height; row++) {
      for (let column = 0; column < width; column++, at++) {
        const cell = cells[at];
        if (!cell) {
          out[at] = 0;
          continue;
        }
        const style = styles[cell - 1];
        let edge = style < 2 && (row + column) % stripe < 2 ? COAST : edges[at];
        if (anyFaded && !(style & 1) && (nearFaded(at, 2) || nearFaded(at, 2 * width))) edge = SELECTION;
        out[at] = pixels[style * EDGE_KINDS + edge];
      }
    }
  }
}

/** For no data and then each colour, in full and then faded: a pixel for each kind of edge. */
function pixelTable(colours, theme) {
  const [paper, ink] = [rgb(theme.paper), rgb(theme.ink)];
  const bytes = [theme.paper, ...colours].flatMap((colour) => {
    const fill = rgb(colour, theme.paper);
    // A fill close to the page's own colour needs its borders in ink.
    const pale = Math.abs(fill[1] - paper[1]) < 30 && Math.abs(fill[0] - paper[0]) < 30;
    const line = (share) => (pale ? mix(fill, ink, share * 0.3) : mix(fill, paper, share));
    const strong = theme.dark && fill[1] > 90 ? paper : ink;
    const kinds = [fill, line(0.25), line(0.6), mix(fill, strong, 0.42), mix(fill, ink, 0.5), mix(fill, ink, 0.25), ink];
    return [0, 0.62].flatMap((fade) => kinds.flatMap((kind) => [...mix(kind, paper, fade), 255]));
  });
  return new Uint32Array(Uint8Array.from(bytes).buffer);
}
