// A clicked area's curve is added to the chart at once. The server's own chart then replaces it.

const curveCharts = new Map();

addEventListener(PICKED, ({ detail: maps }) => {
  for (const [key, curves] of curveCharts) {
    const chart = document.querySelector(`.st-key-${key} .js-plotly-plot`);
    const ids = [...maps.selected].map((row) => maps.outlines.ids[row]);
    if (!chart?.data || ids.length > curves.colours.length) continue;
    const rows = ids.map((id) => curves.ids.indexOf(id)).filter((row) => row >= 0);
    const length = curves.values.length / curves.ids.length;
    const traces = rows.map((row, i) => ({
      ...curves.times,
      y: Array.from(curves.values.subarray(row * length, (row + 1) * length), (v) => curves.low + v * curves.step),
      name: curves.names[row],
      mode: "lines",
      line: { color: curves.colours[i], width: 2.5 },
      hoverinfo: "skip",
      meta: curves.mark,
    }));
    window.Plotly.react(chart, [...chart.data.filter(({ meta }) => meta !== curves.mark), ...traces], chart.layout);
  }
});

function keepCurves(message, send) {
  const curves = message.curves && findPayload(message.curves, message);
  if (curves) curveCharts.set(message.chart, curves);
  else curveCharts.delete(message.chart);
  if (message.curves && !curves) send("lost", Date.now());
}
