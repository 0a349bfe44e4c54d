// Runs before a page's own scripts, and follows all that stands between an action and its result:
// timers, uploads, the rerun on the server, and the drawing of what the rerun sent.
(() => {
  // Field numbers in Streamlit's BackMsg and ForwardMsg. A test compares them with Streamlit's own.
  const FIELDS = { rerun_script: 11, file_urls_request: 16, new_session: 4, script_finished: 6, file_urls_response: 19 };
  const FINISHED_EARLY_FOR_RERUN = 2;
  // Typing and sliders are reported after a short timer. Longer ones hide toasts and the like.
  const LONGEST_TIMER_MS = 400;
  const timers = new Set();
  let run = "requested", uploads = 0, idle = null;

  /** A protobuf message's fields by number: the value of a number, the length of anything else. */
  function fieldsOf(message) {
    const bytes = new Uint8Array(message), fields = new Map();
    let at = 0;
    const varint = () => {
      let value = 0, scale = 1;
      do {
        value += (bytes[at] & 127) * scale;
        scale *= 128;
      } while (bytes[at++] & 128);
      return value;
    };
    while (at < bytes.length) {
      const tag = varint(), value = varint();
      fields.set(tag >> 3, value);
      if ((tag & 7) === 2) at += value;
    }
    return fields;
  }

  window.WebSocket = class extends WebSocket {
    constructor(...given) {
      super(...given);
      this.addEventListener("message", ({ data }) => {
        const fields = fieldsOf(data), status = fields.get(FIELDS.script_finished);
        if (fields.has(FIELDS.file_urls_response)) uploads--;
        if (fields.has(FIELDS.new_session)) run = "running";
        // A run that began before the last request does not answer it.
        if (run === "running" && status !== undefined && status !== FINISHED_EARLY_FOR_RERUN) run = "finished";
        idle = null;
      });
    }

    send(message) {
      const fields = fieldsOf(message);
      if (fields.has(FIELDS.rerun_script)) run = "requested";
      if (fields.has(FIELDS.file_urls_request)) uploads++;
      super.send(message);
    }
  };

  window.XMLHttpRequest = class extends XMLHttpRequest {
    send(body) {
      uploads++;
      this.addEventListener("loadend", () => uploads--);
      super.send(body);
    }
  };

  const [start, cancel] = [setTimeout, clearTimeout];
  window.setTimeout = (callback, delay = 0, ...given) => {
    const timer = start(() => {
      timers.delete(timer);
      callback(...given);
    }, delay);
    if (delay <= LONGEST_TIMER_MS) timers.add(timer);
    return timer;
  };
  window.clearTimeout = (timer) => {
    timers.delete(timer);
    cancel(timer);
  };

  const all = (selector) => [...document.querySelectorAll(selector)];
  const shown = (selector) => all(selector).filter((node) => node.checkVisibility() && node.clientWidth);
  const ends = (animation) => animation.playState === "running" && animation.effect.getComputedTiming().endTime <= 1000;

  /** What the page still waits for, or "". */
  window.unfinished = () => {
    if (run !== "finished") return `a rerun is ${run}`;
    if (uploads) return "an upload is under way";
    if (timers.size) return "a timer is set";
    if (!all("[data-test-script-state=notRunning]").length) return "the end of the run is not yet shown";
    if (all("[data-stale=true]").length) return "elements of an earlier run are still there";
    if (shown("[data-testid$=Skeleton]").length) return "an element's script is loading";
    if (shown("[data-testid=stPlotlyChart]").some((chart) => !chart.querySelector(".main-svg"))) return "a chart is not drawn";
    if (document.getAnimations().some(ends)) return "something is sliding into place";
    return "";
  };

  /** Whether nothing has been unfinished for three frames. One step may start the next a frame later. */
  window.isSettled = () => {
    if (window.unfinished()) idle = null;
    else if (!idle) {
      const spell = (idle = { frames: 0 }), count = () => ++spell.frames < 3 && requestAnimationFrame(count);
      requestAnimationFrame(count);
    } else if (idle.frames >= 3) {
      idle = null;
      return true;
    }
    return false;
  };
  window.unfinished.FIELDS = FIELDS;
})();
