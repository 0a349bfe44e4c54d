// The legend: a stepped bar for numbers, a list for named classes. A click selects a class.

class Legend {
  constructor(parent, layer, pick) {
    this.node = element("div", "legend", parent);
    this.entries = new Map();
    const bar = layer.ticks.length ? element("div", "bar", this.node) : null;
    const add = (index, label, colour) => {
      const inBar = bar && colour && index <= layer.ticks.length;
      const button = element("button", inBar ? "step" : "chip", inBar ? bar : this.node);
      const swatch = element("span", colour ? "swatch" : "swatch hatched", button);
      if (colour) swatch.style.background = colour;
      if (!inBar) element("span", "", button, label);
      else if (index < layer.ticks.length) element("span", "tick", button, layer.ticks[index]);
      button.onclick = (event) => pick(index, event);
      this.entries.set(index, { button, label, tally: inBar ? null : element("span", "tally", button) });
    };
    layer.labels.forEach((label, index) => add(index, label, layer.colours[index]));
    add(-1, "No data");
    this.bar = bar;
    this.longestTick = Math.max(0, ...layer.ticks.map((tick) => tick.length));
  }

  count(classes) {
    const counts = new Int32Array(this.entries.size);
    for (const index of classes) counts[index + 1]++;
    for (const [index, { button, label, tally }] of this.entries) {
      button.title = `${label}: ${areasText(counts[index + 1])}`;
      button.setAttribute("aria-label", button.title);
      if (tally) tally.textContent = `(${counts[index + 1].toLocaleString("en-US")})`;
    }
    this.entries.get(-1).button.hidden = !counts[0];
  }

  /** Stagger the tick labels over two lines if they would overlap on one. */
  fit(width) {
    const step = Math.min(width, 460) / (this.bar?.children.length ?? 1);
    this.bar?.classList.toggle("crowded", step < 6.6 * this.longestTick + 4);
  }
}
