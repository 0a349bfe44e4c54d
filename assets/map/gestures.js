// The pointer on a map: hover, click, drag to pan, lasso, and zoom that leaves scrolling alone.

const MIN_DRAG_PIXELS = 4;

function addGestures(maps, panel) {
  const stage = panel.stage;
  let drag = null;
  const locate = (event) => {
    const box = stage.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const lassoPath = (trail) => {
    const path = new Path2D();
    for (const point of trail) path.lineTo(...point);
    path.closePath();
    return path;
  };

  stage.onpointerdown = (event) => {
    if (event.button !== 0 || !maps.raster) return;
    const lasso = maps.selectable && (maps.lassoing || event.shiftKey);
    drag = { trail: [locate(event)], lasso, moved: false };
    stage.setPointerCapture(event.pointerId);
  };

  stage.onpointermove = (event) => {
    if (!maps.raster) return;
    const [x, y] = locate(event);
    if (!drag) return maps.hover(maps.raster.areaAt(x, y), event);
    const [lastX, lastY] = drag.trail.at(-1);
    if (!drag.moved && Math.hypot(x - lastX, y - lastY) < MIN_DRAG_PIXELS) return;
    drag.moved = true;
    drag.trail.push([x, y]);
    maps.hover(-1);
    if (drag.lasso) panel.drawPointer(-1, lassoPath(drag.trail));
    else maps.pan(x - lastX, y - lastY);
  };

  stage.onpointerup = (event) => {
    if (!drag) return;
    const { moved, lasso, trail } = drag;
    drag = null;
    if (!moved) return maps.click(maps.raster.areaAt(...locate(event)), event);
    if (!lasso) return;
    panel.drawPointer(-1);
    const path = lassoPath(trail), points = maps.outlines.points;
    const isInside = (row) => colourProbe.isPointInPath(path, ...maps.toScreen(points[2 * row], points[2 * row + 1]));
    maps.pick(maps.rowsWhere(isInside), event);
  };

  stage.onpointercancel = () => (drag = null);
  stage.onpointerleave = () => maps.hover(-1);

  // A pinch on a trackpad arrives as a wheel with Ctrl held.
  const wheel = (event) => {
    if (!maps.raster || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    maps.zoom(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 110), ...locate(event));
  };
  stage.addEventListener("wheel", wheel, { passive: false });
}
