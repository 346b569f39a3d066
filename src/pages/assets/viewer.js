// Puts a 3D view in the place of the still picture, where there is WebGL, and ties the rows of the
// page to it. What is chosen is kept in the address, as "#i34".
/* global THREE, Finder, Orbit, Stage, instanceLink */
"use strict";

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

class Viewer {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {WebGLRenderingContext} context
   */
  constructor(canvas, context) {
    this.canvas = canvas;
    this.data = /** @type {SceneData} */ (JSON.parse(byId("scene").textContent));
    this.finder = new Finder(this.data);
    this.stage = new Stage(canvas, context, this.data);
    const whole = this.stage.extent([this.stage.scene], new THREE.Quaternion());
    this.orbit = new Orbit(canvas, whole.getSize(new THREE.Vector3()).length() || 1, () => this.redraw());
    this.views = /** @type {HTMLSelectElement} */ (byId("views"));
    this.showsNotes = byId("annotations").querySelectorAll("input")[0];
    this.labels = this.data.annotations.flatMap(({ labels }, note) => labels.map(({ text, at }) => {
      const element = byId("labels").appendChild(document.createElement("span"));
      element.textContent = text;
      return { element, note, at: new THREE.Vector3().fromArray(at) };
    }));
    this.key = "";
    /** @type {Lit | undefined} */
    this.lit = undefined;
    this.isRedrawAsked = false;
  }

  start() {
    const { data, views } = this;
    for (const [name, camera] of Object.entries(Viewer.sides)) views.add(new Option(name, `side:${camera}`));
    if (data.views.length) {
      const saved = views.appendChild(Object.assign(document.createElement("optgroup"), { label: "Saved views" }));
      for (const view of data.views) saved.append(new Option(view.name || `#${view.number}`, `i${view.number}`));
    }
    byId("annotations").hidden = !data.annotations.length;
    byId("tools").hidden = byId("hint").hidden = false;

    views.addEventListener("change", () => this.showView());
    this.showsNotes.addEventListener("change", () => this.showNotes());
    byId("fit").addEventListener("click", () => this.fit());
    byId("zoom").addEventListener("click", () => this.fit(true));
    byId("clear").addEventListener("click", () => this.choose(""));
    window.addEventListener("hashchange", () => this.followAddress());
    new ResizeObserver(() => this.orbit.resize()).observe(this.canvas);
    this.listenToCanvas();
    this.listenToRows();
    this.showView();
    this.followAddress();
  }

  /** The directions to the right and upward. */
  static sides = { Front: [1, 0, 0, 0, 0, 1], Right: [0, 1, 0, 0, 0, 1], Top: [1, 0, 0, 0, 1, 0] };

  listenToCanvas() {
    const pressed = new THREE.Vector2();
    this.canvas.addEventListener("pointerdown", (event) => pressed.set(event.clientX, event.clientY));
    this.canvas.addEventListener("pointerup", (event) => {
      const hasTurned = pressed.distanceTo(new THREE.Vector2(event.clientX, event.clientY)) > 4;
      if (event.button === 0 && !hasTurned) this.pick(event);
    });
  }

  listenToRows() {
    const [sections] = document.getElementsByClassName("sections");
    /** @param {Event} event */
    const chooseRow = (event) => {
      const target = /** @type {Element} */ (event.target);
      const row = /** @type {HTMLElement | null} */ (target.closest("[data-key][tabindex]"));
      if (!row || target.closest("a")) return;
      // In the tree, the name lights a part, and the rest of the line folds it.
      event.preventDefault();
      this.choose(row.dataset.key === this.key ? "" : row.dataset.key ?? "");
    };
    sections.addEventListener("click", chooseRow);
    sections.addEventListener("keydown", (event) => {
      if (["Enter", " "].includes(/** @type {KeyboardEvent} */ (event).key)) chooseRow(event);
    });
    new MutationObserver(() => this.markRows()).observe(sections, { childList: true, subtree: true });
    this.markRows();
  }

  /** @param {string} key */
  viewAt(key) {
    return this.data.views.find((view) => `i${view.number}` === key);
  }

  markRows() {
    for (const row of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-key]"))) {
      const key = row.dataset.key ?? "";
      if (this.viewAt(key) || this.finder.target(key)) row.tabIndex = 0;
      row.classList.toggle("chosen", key === this.key);
    }
  }

  followAddress() {
    const key = location.hash.slice(1);
    if (this.viewAt(key) || this.finder.target(key)) this.choose(key);
  }

  /** @param {string} key Empty to light nothing. */
  choose(key) {
    this.key = key;
    history.replaceState(null, "", key ? `#${key}` : location.href.split("#")[0]);
    this.markRows();
    const isView = this.viewAt(key) !== undefined;
    this.light(isView ? undefined : this.finder.find(key));
    if (!isView) return;
    this.views.value = key;
    this.showsNotes.checked = true;
    this.showView();
  }

  /** @param {MouseEvent} event */
  pick(event) {
    const hit = this.stage.pick(this.orbit.rayAt(event));
    const look = hit && this.data.placed[hit.placed].look;
    const isOwn = look !== undefined && this.data.shapes[this.data.looks[look].shape].model === 0;
    this.choose(hit && isOwn ? `i${hit.face[2]}` : "");
    // Of all the uses of its part, only the one that was pointed at.
    if (hit) this.light({ pieces: [{ placed: hit.placed, faces: [hit.face], edges: [] }], annotations: [] }, isOwn);
  }

  /**
   * @param {Lit | undefined} lit
   * @param {boolean} isOwn Whether its numbers are those of the page's model.
   */
  light(lit, isOwn = true) {
    this.lit = lit;
    this.stage.light(lit);
    byId("chosen").hidden = !lit;
    byId("lit").replaceChildren(...(lit ? this.describe(lit, isOwn) : []));
    this.showNotes();
  }

  /**
   * @param {Lit} lit
   * @param {boolean} isOwn
   * @returns {(Node | string)[]}
   */
  describe({ pieces, kind }, isOwn) {
    const { titles, placed } = this.data;
    if (kind !== undefined) {
      const uses = placed.filter((each) => each.kind === kind).length;
      return [uses > 1 ? `${uses} × ${titles[kind]}` : titles[kind]];
    }
    if (!pieces.length) return ["No face of it is drawn"];
    const noun = pieces.some((piece) => piece.faces.length) ? "faces" : "edges";
    const numbers = [...new Set(pieces.flatMap((piece) => piece[noun].map((span) => span[2])))];
    const mostNamed = 4;
    const names = numbers.slice(0, mostNamed).flatMap(
      (number, i) => [i ? ", " : "", isOwn ? instanceLink(`#${number}`) : `#${number}`]);
    const count = numbers.length > 1 ? `${numbers.length} ${noun}` : noun.slice(0, -1);
    const part = titles[placed[pieces[0].placed].kind];
    return [`${part}: ${count} `, ...names, numbers.length > mostNamed ? ", …" : ""];
  }

  showView() {
    const { value } = this.views;
    const side = value.startsWith("side:") ? value.slice(5).split(",").map(Number) : undefined;
    this.orbit.turnTo(this.viewAt(value)?.camera ?? side ?? this.data.camera);
    this.showNotes();
    this.fit();
  }

  showNotes() {
    const inView = this.viewAt(this.views.value)?.annotations;
    this.stage.notes.children.forEach((note, place) => {
      note.visible = Boolean(this.lit?.annotations.includes(place)) ||
        (this.showsNotes.checked && (!inView || inView.includes(place)));
    });
    this.redraw();
  }

  /** @param {boolean} onlyLit */
  fit(onlyLit = false) {
    const { stage, orbit } = this;
    const litNotes = (this.lit?.annotations ?? []).map((place) => stage.notes.children[place]);
    const box = stage.extent(onlyLit ? [stage.lit, ...litNotes] : [stage.scene], orbit.camera.quaternion);
    // A face is recognized by what is around it.
    orbit.fit(onlyLit ? box.expandByScalar(box.getSize(new THREE.Vector3()).length() / 4) : box);
  }

  redraw() {
    if (this.isRedrawAsked) return;
    this.isRedrawAsked = true;
    requestAnimationFrame(() => {
      this.isRedrawAsked = false;
      const { canvas, stage: { renderer, scene, notes }, orbit: { camera } } = this;
      const size = new THREE.Vector2(canvas.clientWidth, canvas.clientHeight)
        .multiplyScalar(devicePixelRatio).floor();
      if (canvas.width !== size.x || canvas.height !== size.y) renderer.setSize(size.x, size.y, false);
      renderer.render(scene, camera);
      for (const { element, note, at } of this.labels) {
        const seen = at.clone().project(camera);
        element.hidden = !notes.children[note].visible;
        const left = Math.min(canvas.clientWidth * (1 + seen.x) / 2, canvas.clientWidth - element.offsetWidth);
        Object.assign(element.style, { left: `${left}px`, top: `${50 - 50 * seen.y}%` });
      }
      byId("viewer").querySelectorAll("img")[0].hidden = true;
    });
  }
}

{
  const canvas = document.createElement("canvas");
  // Asked here, since three.js would log an error where there is none. The buffer is kept for printing.
  const context = canvas.getContext("webgl", { antialias: true, preserveDrawingBuffer: true });
  if (context) {
    byId("labels").before(canvas);
    new Viewer(canvas, context).start();
  }
}
