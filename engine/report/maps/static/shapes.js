// How a sketch's markers, lines, circles and areas look. Text only ever enters the page through textContent.
"use strict";
window.lastleg = window.lastleg || {};

lastleg.shapes = (() => {
  const MIN_ARROWED_LEG_PX = 46;

  function element(tag, className, text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  }

  const button = (label, title, onclick) => Object.assign(element("button", "", label), { title, onclick });

  function tooltip(lines) {
    const box = element("div", "tip");
    box.append(...lines.map((line, row) => element(row ? "div" : "strong", "", line)));
    return box;
  }

  // The symbol of a layer, for a marker, the legend or the toolbar.
  function symbol(layer) {
    const sign = element("span", `symbol ${layer.shape} symbol-${layer.key}`, layer.glyph);
    sign.style.setProperty("--colour", layer.colour);
    if (layer.dashes) sign.classList.add(parseFloat(layer.dashes) < 2 ? "dotted" : "dashed");
    if (layer.faded) sign.classList.add("faded");
    return sign;
  }

  // Leaflet's 3D transform gives each marker a compositor layer. With hundreds, every frame of the page takes 0.1 s.
  const FlatMarker = L.Marker.extend({
    update() {
      L.Marker.prototype.update.call(this);
      const style = this.getElement()?.style;
      if (style) style.transform = style.transform.replace(/translate3d\(([^,]+,[^,]+),[^)]+\)/, "translate($1)");
      return this;
    },
  });

  function pin(item, layer, draggable, flat) {
    const html = symbol(layer);
    html.dataset.id = item.id;
    html.classList.toggle("suggested", item.suggested);
    html.classList.toggle("selected", item.selected);
    const icon = L.divIcon({ html, className: `place place-${layer.key}`, iconSize: layer.glyph ? [22, 22] : [14, 14] });
    const zIndexOffset = item.selected ? 3000 : layer.key === "depot" ? 2000 : layer.glyph ? 1000 : layer.faded ? -1000 : 0;
    return new (flat ? FlatMarker : L.Marker)(item.at, { icon, draggable, zIndexOffset, keyboard: false });
  }

  function canvasDot(item, layer, renderer) {
    const style = { radius: 3.5, weight: 1, color: "white", fillColor: layer.colour, fillOpacity: 1 };
    return L.circleMarker(item.at, { ...style, renderer, bubblingMouseEvents: false });
  }

  function line(item, layer, renderer, scale, dimmed) {
    const opacity = dimmed ? 0.25 : 0.85;
    const usual = { color: layer.colour, weight: layer.weight * scale, dashArray: layer.dashes, opacity };
    const path = L.polyline(item.path, { ...usual, renderer, className: `route route-${layer.key}` });
    path.on("mouseover", () => path.setStyle({ weight: usual.weight + 2.5, opacity: 1 }));
    path.on("mouseout", () => path.setStyle(usual));
    return path.bindTooltip(() => tooltip(item.tip), { sticky: true });
  }

  function circle(item, layer, renderer) {
    const edge = { color: layer.colour, weight: 1.2, opacity: 0.6, dashArray: layer.dashes };
    const inside = { fill: !layer.dashes, fillOpacity: 0.08, interactive: false };
    return L.circle(item.at, { ...edge, ...inside, radius: item.m, renderer, className: `reach ${layer.key}` });
  }

  function zone(item, layer) {
    const style = { color: layer.colour, weight: 1.5, opacity: 0.9, fillOpacity: 0.16, pane: "zones" };
    const area = L.polygon(item.corners, { ...style, className: `zone zone-${layer.key}` });
    return area.bindTooltip(() => tooltip(item.tip), { sticky: true });
  }

  // A district whose customers are at one place or on one line has no area, so it is drawn as a disc.
  // One with a label has a dark edge, as the label may lie over its neighbours.
  function district(item, layer) {
    const style = { color: item.label.length ? "#17262e" : "white", weight: 1.5, fillColor: layer.colour, fillOpacity: 0.75, pane: "zones", className: "district-area" };
    const area = item.corners.length > 2 ? L.polygon(item.corners, style) : L.circleMarker(item.at, { ...style, radius: 18 });
    return area.bindTooltip(() => tooltip(item.tip), { sticky: true });
  }

  // A label points at the top or the bottom corner of its district, and so does not cover it.
  function label(item, direction) {
    const points = [item.at, ...item.corners].sort((one, other) => other[0] - one[0]);
    const options = { permanent: true, direction, opacity: 0.95, className: "district-label" };
    return L.tooltip(options).setLatLng(points.at(direction === "top" ? 0 : -1)).setContent(tooltip(item.label));
  }

  function streets({ roads, paths, stepsPerDegree }, attribution, renderer) {
    const points = (steps) => {
      const line = [];
      for (let at = 0, lat = 0, lng = 0; at < steps.length; at += 2) {
        line.push([(lat += steps[at]) / stepsPerDegree, (lng += steps[at + 1]) / stepsPerDegree]);
      }
      return line;
    };
    const draw = (lines, color, weight) => L.polyline(lines.map(points), { color, weight, renderer, interactive: false });
    return L.layerGroup([draw(paths, "#dde3e7", 0.8), draw(roads, "#c2ccd3", 1.8)], { attribution });
  }

  // Returns the position and direction of a leg's arrowhead, or null if the leg is too short.
  function arrowOn(points) {
    const lengths = points.slice(1).map((point, piece) => point.distanceTo(points[piece]));
    const total = lengths.reduce((sum, length) => sum + length, 0);
    if (total < MIN_ARROWED_LEG_PX) return null;
    let [piece, left] = [0, 0.58 * total];
    while (left > lengths[piece]) left -= lengths[piece++];
    const way = points[piece + 1].subtract(points[piece]);
    return { tip: points[piece].add(way.multiplyBy(left / lengths[piece])), way };
  }

  // Returns an arrowhead for each leg in view. For a path with bends, `ends` has the index at which each leg ends.
  function arrows(map, item, layer) {
    const points = item.path.map((at) => map.project(at));
    const ends = item.ends ?? [...points.keys()];
    const inView = map.getPixelBounds();
    return ends.slice(1).flatMap((end, leg) => {
      const { tip, way } = arrowOn(points.slice(ends[leg], end + 1)) ?? {};
      if (!tip || !inView.contains(tip)) return [];
      const html = element("span", "arrow");
      html.style.cssText = `--colour: ${layer.colour}; rotate: ${Math.atan2(way.y, way.x)}rad`;
      const icon = L.divIcon({ html, className: "", iconSize: [10, 10] });
      return [L.marker(map.unproject(tip), { icon, interactive: false, keyboard: false, pane: "shadowPane" })];
    });
  }

  return { element, button, tooltip, symbol, pin, canvasDot, line, circle, zone, district, label, streets, arrows };
})();
