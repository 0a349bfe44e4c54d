// The time slider. It runs in the browser, and tells the server only where it stops.

const ANIMATION_SECONDS = 16;
const MAX_FRAME_MS = 600;
const REPORT_DELAY_MS = 250;

class Timeline {
  constructor(maps) {
    Object.assign(this, { maps, frame: 0, playing: false });
    this.node = element("div", "timeline", maps.root);
    this.button = iconButton(this.node, "play", "Play", () => (this.playing ? this.pause() : this.play()));
    this.slider = element("input", "", this.node);
    Object.assign(this.slider, { type: "range", min: 0, step: 1 });
    this.slider.setAttribute("aria-label", "Time");
    this.label = element("span", "now", this.node);
    this.slider.oninput = () => {
      this.stop();
      this.moveTo(Number(this.slider.value));
    };
    this.slider.onchange = () => this.reportSoon();
  }

  show(animation, key, frame) {
    this.node.hidden = !animation;
    // A rerun that only repeats the last known position must not pull the slider back.
    const isNewPosition = key !== this.key || (frame !== this.serverFrame && frame !== this.reported);
    Object.assign(this, { times: animation?.times, key, serverFrame: frame });
    if (!animation) return this.stop();
    this.slider.max = animation.times.length - 1;
    if (isNewPosition && !this.playing) this.reported = this.frame = frame;
    this.moveTo(Math.min(this.frame, animation.times.length - 1));
  }

  moveTo(frame) {
    this.slider.value = this.frame = frame;
    this.label.textContent = this.times[frame];
    this.slider.setAttribute("aria-valuetext", this.times[frame]);
    this.maps.repaint();
  }

  play() {
    const last = this.times.length - 1;
    const from = this.frame < last ? this.frame : 0, began = performance.now();
    const frameMs = Math.min(MAX_FRAME_MS, (1000 * ANIMATION_SECONDS) / last);
    const step = () => {
      const end = this.times.length - 1;
      const frame = Math.min(end, from + Math.floor((performance.now() - began) / frameMs));
      if (frame !== this.frame) {
        this.moveTo(frame);
        this.maps.paint();
      }
      if (frame < end) this.request = requestAnimationFrame(step);
      else this.pause();
    };
    this.stop();
    this.playing = true;
    setIcon(this.button, "pause", "Pause");
    step();
  }

  stop() {
    cancelAnimationFrame(this.request);
    clearTimeout(this.timer);
    if (this.playing) setIcon(this.button, "play", "Play");
    this.playing = false;
  }

  pause() {
    this.stop();
    this.reportSoon();
  }

  /** Arrow keys change the slider many times a second, so only the last position is sent. */
  reportSoon() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.reported = this.frame;
      this.maps.send("frame", { animation: this.key, frame: this.frame });
    }, REPORT_DELAY_MS);
  }
}
