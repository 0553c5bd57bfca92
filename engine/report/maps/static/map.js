// Keeps a Leaflet map in step with the sketches that Python sends. `start` runs once, `draw` for each sketch.
"use strict";

(() => {
  const { shapes } = lastleg;
  const MAX_ELEMENTS = 1000; // beyond this, dots and lines go on a canvas
  const MAX_ELEMENTS_IN_PLAYBACK = 200; // each one adds to the cost of every frame
  const MIN_VIEW_M = 600;
  const LABEL_ROOM_PX = [120, 50]; // map.css limits the size of a district's label
  const decode = (text) => JSON.parse(atob(text));

  class MapView {
    constructor(map, options) {
      Object.assign(this, { map, options, markers: new Map(), hidden: new Set(), sketch: null, untouched: true });
      this.canvas = L.canvas();
      map.createPane("network");
      map.createPane("zones");
      this.streetCanvas = L.canvas({ pane: "network" });
      this.paths = L.layerGroup().addTo(map);
      this.arrows = L.layerGroup().addTo(map);
      this.editor = options.editable ? new lastleg.Editor(map, (items) => this.shown(items)) : null;
      this.legend = shapes.element("div", "legend");
      map.getContainer().after(this.legend);
      document.body.classList.toggle("compact", options.compact);
      if (options.font) document.fonts.add(new FontFace("Source Sans", `url(${options.font})`, { weight: "200 900" }));
      this.addControls();
    }

    addControls() {
      const { map, options } = this;
      Object.assign(map.options, options.planar ? { minZoom: -24, maxZoom: 3 } : { minZoom: 1, maxZoom: 19 });
      map.attributionControl.setPrefix(false);
      L.control.scale({ imperial: false }).addTo(map);
      L.gridLayer({ className: "grid", tileSize: 128, minZoom: -24, zIndex: 0 }).addTo(map);

      const fit = shapes.element("a", "fit", "⤢");
      Object.assign(fit, { title: "Show all places", role: "button", onclick: () => this.fit() });
      L.DomEvent.disableClickPropagation(fit);
      map.zoomControl.getContainer().append(fit);

      // The wheel scrolls the page until the planner clicks the map.
      const container = map.getContainer();
      map.scrollWheelZoom.disable();
      container.addEventListener("mouseleave", () => map.scrollWheelZoom.disable());
      const touched = () => {
        this.untouched = false;
        map.scrollWheelZoom.enable();
      };
      container.addEventListener("pointerdown", touched, true);
      map.on("moveend", () => this.drawArrows());
      // The frame gets its size and style sheets only after the map is created.
      new ResizeObserver(() => {
        map.invalidateSize();
        if (this.untouched) this.fit();
      }).observe(container);
    }

    draw(sketch) {
      const before = this.sketch;
      this.sketch = sketch;
      this.layers = new Map(sketch.layers.map((layer) => [layer.key, layer]));
      this.editor?.update(sketch);
      if (before?.view !== sketch.view) this.fit();
      if (before?.tiles?.url !== sketch.tiles?.url) this.drawTiles();
      if (!before || before.streets?.url !== sketch.streets?.url) this.drawStreets();
      if (sketch.playback && lastleg.Playback) this.playback ??= new lastleg.Playback(this);
      this.playback?.load(sketch.playback);
      this.drawShapes();
      this.drawLegend();
    }

    fit() {
      const { markers = [], zones = [], lines, districts } = this.sketch ?? {};
      const points = markers.length ? markers.map((marker) => marker.at) : zones.flatMap((zone) => zone.corners);
      if (!points.length) return;
      const bounds = L.latLngBounds(points);
      for (const { path } of lines) bounds.extend(path); // streets and detours can lead beyond the places
      for (const { corners } of districts) corners.forEach((corner) => bounds.extend(corner));
      const { lat, lng } = bounds.getCenter();
      const half = MIN_VIEW_M / 2;
      const planar = [[lat - half, lng - half], [lat + half, lng + half]];
      bounds.extend(this.options.planar ? planar : bounds.getCenter().toBounds(MIN_VIEW_M));
      const margin = this.options.compact ? 12 : 22;
      const padding = districts.length ? LABEL_ROOM_PX : [margin, margin];
      this.map.invalidateSize();
      this.map.fitBounds(bounds, { padding, animate: false });
      this.untouched = true;
    }

    drawTiles() {
      const { tiles } = this.sketch;
      this.tiles?.remove();
      this.tiles = tiles && L.tileLayer(tiles.url, { attribution: tiles.attribution, maxZoom: 19, className: "streets" });
      this.tiles?.addTo(this.map);
    }

    // The scenario's own streets come as a `url` to fetch or, on a page with no server, as the `lines` themselves.
    async drawStreets() {
      const { streets } = this.sketch;
      this.streets?.remove();
      this.map.getContainer().classList.remove("has-streets");
      if (!streets) return;
      const lines = streets.lines ?? (await fetch(streets.url).then((answer) => answer.json()).catch(() => null));
      if (!lines || this.sketch.streets?.url !== streets.url) return;
      this.streets?.remove();
      this.streets = shapes.streets(lines, streets.attribution, this.streetCanvas).addTo(this.map);
      this.map.getContainer().classList.add("has-streets");
    }

    shown(items) {
      return items.filter((item) => !this.hidden.has(this.layers.get(item.layer).follows ?? item.layer));
    }

    drawShapes() {
      const { circles, lines, markers, zones } = this.sketch;
      const active = this.playback?.active;
      const limit = active ? MAX_ELEMENTS_IN_PLAYBACK : MAX_ELEMENTS;
      const crowded = Math.max(markers.length, lines.length) > limit;
      const renderer = crowded ? this.canvas : undefined;
      const scale = this.options.compact ? 0.75 : 1;
      this.paths.clearLayers();
      this.drawDistricts();
      for (const item of this.shown(zones)) shapes.zone(item, this.layers.get(item.layer)).addTo(this.paths);
      this.editor?.zones.draw();
      for (const item of this.shown(circles)) shapes.circle(item, this.layers.get(item.layer), renderer).addTo(this.paths);
      for (const item of this.shown(lines)) {
        shapes.line(item, this.layers.get(item.layer), renderer, scale, active).addTo(this.paths);
      }
      this.drawMarkers(crowded);
      this.drawArrows();
      this.playback?.rebuild();
    }

    // The northern label stands above its district and the other below, so that they never cover each other.
    drawDistricts() {
      const districts = this.shown(this.sketch.districts);
      for (const item of districts) shapes.district(item, this.layers.get(item.layer)).addTo(this.paths);
      const labelled = districts.filter((item) => item.label.length).sort((one, other) => other.at[0] - one.at[0]);
      labelled.forEach((item, row) => shapes.label(item, row ? "bottom" : "top").addTo(this.paths));
    }

    // Markers are kept by id, so that one being dragged survives a redraw.
    drawMarkers(crowded) {
      const gone = new Map(this.markers);
      for (const item of this.shown(this.sketch.markers)) {
        const layer = this.layers.get(item.layer);
        item.selected = item.id === this.sketch.editor?.selected;
        const signature = JSON.stringify([item, crowded]);
        const old = gone.get(item.id);
        gone.delete(item.id);
        if (old && (old.signature === signature || this.editor?.holds(item.id))) continue;
        old?.remove();
        const onCanvas = crowded && !layer.glyph && !item.selected;
        const marker = onCanvas
          ? shapes.canvasDot(item, layer, this.canvas)
          : shapes.pin(item, layer, !!this.editor, this.options.compact);
        marker.signature = signature;
        marker.bindTooltip(() => shapes.tooltip(item.tip));
        this.editor?.watch(marker, item.id);
        this.markers.set(item.id, marker.addTo(this.map));
      }
      for (const [id, marker] of gone) {
        marker.remove();
        this.markers.delete(id);
      }
    }

    drawArrows() {
      this.arrows.clearLayers();
      if (!this.sketch || this.options.compact || this.playback?.active) return;
      for (const item of this.shown(this.sketch.lines)) {
        const layer = this.layers.get(item.layer);
        if (layer.arrows) shapes.arrows(this.map, item, layer).forEach((arrow) => arrow.addTo(this.arrows));
      }
    }

    drawLegend() {
      const essential = ({ shape, key }) => ["line", "area", "district"].includes(shape) || ["unserved", "courier"].includes(key);
      const wanted = (layer) => layer.label && (!this.options.compact || essential(layer));
      this.legend.replaceChildren(...this.sketch.layers.filter(wanted).map((layer) => this.legendEntry(layer)));
    }

    legendEntry(layer) {
      const entry = shapes.element("button", "", layer.label);
      entry.prepend(shapes.symbol(layer));
      entry.title = "Show or hide";
      entry.setAttribute("aria-pressed", !this.hidden.has(layer.key));
      entry.onclick = () => {
        if (!this.hidden.delete(layer.key)) this.hidden.add(layer.key);
        entry.setAttribute("aria-pressed", !this.hidden.has(layer.key));
        this.drawShapes();
      };
      return entry;
    }
  }

  // The messages that every Streamlit component sends. In a report, nothing listens.
  lastleg.tellStreamlit = (type, message) =>
    window.parent.postMessage({ isStreamlitMessage: true, type: `streamlit:${type}`, ...message }, "*");
  lastleg.start = (map, options) => {
    lastleg.board = new MapView(map, decode(options));
    // streamlit-folium drops a sketch that arrives while scripts load; this asks for the latest one again.
    lastleg.tellStreamlit("componentReady", { apiVersion: 1 });
  };
  lastleg.draw = (map, sketch) => lastleg.board.draw(decode(sketch));
})();
