// Draws a scene with three.js: its parts, its annotations, and what is lit.
/* global THREE, decodeMesh */
/* exported Stage */
"use strict";

/** @typedef {import("three").Object3D} Object3D */
/** @typedef {import("three").BufferGeometry} Geometry */
/** @typedef {import("three").Vector3} Vector3 */

const litColour = 0xf26b0f;

const vertexShader = `
  attribute vec4 paint;
  varying vec4 own;
  varying vec3 facing;
  void main() {
    own = paint;
    facing = normalMatrix * normal;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }`;

// The lights are those of raster.cpp, so that the view looks like the still picture.
const fragmentShader = `
  uniform float fade;
  uniform vec3 litColour;
  varying vec4 own;
  varying vec3 facing;
  void main() {
    #ifdef LIT
      vec4 colour = vec4(litColour, LIT);
    #else
      if ((own.a < 1.0) != CLEAR) discard;
      vec4 colour = vec4(mix(own.rgb * 0.88 + 0.12, vec3(0.93, 0.94, 0.96), fade), max(own.a, 0.15));
    #endif
    vec3 n = normalize(facing.z < 0.0 ? -facing : facing);
    float light = 0.42 + 0.56 * max(dot(n, vec3(-0.32, 0.64, 0.70)), 0.0)
                       + 0.16 * max(dot(n, vec3(0.80, -0.10, 0.59)), 0.0);
    float gleam = 0.12 * pow(max(dot(n, vec3(-0.17, 0.35, 0.92)), 0.0), 32.0);
    gl_FragColor = vec4(colour.rgb * mix(light, 1.0, fade * 0.4) + gleam, colour.a);
  }`;

/** All that a stage draws with. What is lit shines through what hides it. */
function makeMaterials() {
  const uniforms = { fade: { value: 0 }, litColour: { value: new THREE.Color(litColour) } };
  /** @type {(defines: object, more: import("three").ShaderMaterialParameters) => import("three").ShaderMaterial} */
  const shaded = (defines, more) => new THREE.ShaderMaterial({
    vertexShader, fragmentShader, uniforms, defines, side: THREE.DoubleSide,
    polygonOffset: true, polygonOffsetFactor: 1.5, polygonOffsetUnits: 2, ...more,
  });
  /** @type {(color: number, depthTest: boolean) => Record<"fill" | "line", import("three").Material>} */
  const ink = (color, depthTest) => ({
    fill: new THREE.MeshBasicMaterial({ color, depthTest, transparent: true, side: THREE.DoubleSide }),
    line: new THREE.LineBasicMaterial({ color, depthTest, transparent: true }),
  });
  return {
    uniforms,
    opaque: shaded({ CLEAR: "false" }, {}),
    clear: shaded({ CLEAR: "true" }, { transparent: true, depthWrite: false }),
    lit: shaded({ LIT: "1.0" }, { polygonOffsetUnits: 0, transparent: true }),
    litBehind: shaded({ LIT: "0.4" }, { transparent: true, depthTest: false, depthWrite: false }),
    litDots: new THREE.PointsMaterial({ color: litColour, size: 5, sizeAttenuation: false, depthTest: false }),
    edge: new THREE.LineBasicMaterial({ color: 0x1c212b, transparent: true }),
    ink: ink(0x123373, true),
    litInk: ink(0xc94f00, false),
  };
}

/** @type {(points: Uint16Array) => Geometry} */
const geometryOf = (points) =>
  new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(points, 3));

/**
 * @param {Uint16Array | Uint32Array} values
 * @param {Span[]} spans
 * @param {number} width So many values make one of what the spans count.
 */
const within = (values, spans, width) =>
  spans.flatMap(([first, end]) => [...values.subarray(first * width, end * width)]);

/** A mesh on the GPU. Its points count steps, which `matrix` turns into millimetres. */
class Shape {
  /** @param {MeshData} data */
  constructor(data) {
    this.data = data;
    this.mesh = decodeMesh(data);
    this.lines = geometryOf(this.mesh.segments);
    this.position = new THREE.BufferAttribute(this.mesh.points, 3);
    this.normal = new THREE.BufferAttribute(this.mesh.normals, 3, true);
    this.matrix = new THREE.Matrix4().makeScale(data.step, data.step, data.step)
      .setPosition(new THREE.Vector3().fromArray(data.low));
  }

  /** @param {Span[]} [faces] All, unless given. */
  surface(faces) {
    const geometry = new THREE.BufferGeometry().setAttribute("position", this.position)
      .setAttribute("normal", this.normal);
    const { triangles } = this.mesh;
    geometry.setIndex(faces ? within(triangles, faces, 3) : new THREE.BufferAttribute(triangles, 1));
    return geometry;
  }

  /** @param {number[][]} paints By face. */
  painted(paints) {
    const colours = new Uint8Array(this.position.count * 4);
    this.data.faces.forEach(([first, end], face) => {
      const bytes = paints[face].map((share) => Math.round(share * 255));
      for (const point of this.mesh.triangles.subarray(first * 3, end * 3)) colours.set(bytes, point * 4);
    });
    return this.surface().setAttribute("paint", new THREE.BufferAttribute(colours, 4, true));
  }
}

/**
 * @template {Object3D} Thing
 * @param {Object3D} parent
 * @param {Thing} thing
 * @param {import("three").Matrix4} matrix
 */
function put(parent, thing, matrix) {
  thing.matrixAutoUpdate = false;
  thing.matrix.copy(matrix);
  thing.frustumCulled = false;
  parent.add(thing);
  thing.updateMatrixWorld(true);
  return thing;
}

class Stage {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {WebGLRenderingContext} context
   * @param {SceneData} data
   */
  constructor(canvas, context, data) {
    this.renderer = new THREE.WebGLRenderer({ canvas, context, alpha: true });
    this.materials = makeMaterials();
    this.parts = new THREE.Group();
    this.lit = new THREE.Group();
    this.notes = new THREE.Group();
    this.scene = new THREE.Scene().add(this.parts, this.lit, this.notes);
    /** @type {Map<number, {shape: Shape, matrix: import("three").Matrix4}>} By place in `placed`. */
    this.uses = new Map();
    this.addParts(data);
    for (const annotation of data.annotations) {
      const shape = new Shape(annotation);
      const note = new THREE.Group();
      this.notes.add(note);
      put(note, new THREE.Mesh(shape.surface(), this.materials.ink.fill), shape.matrix);
      put(note, new THREE.LineSegments(shape.lines, this.materials.ink.line), shape.matrix);
    }
  }

  /** @param {SceneData} data */
  addParts(data) {
    const shapes = data.shapes.map((each) => new Shape(each));
    const looks = data.looks.map((look) => {
      const paints = look.paints.map((paint) => data.paints[paint]);
      const isClear = paints.some((paint) => paint[3] < 1);
      return { shape: shapes[look.shape], geometry: shapes[look.shape].painted(paints), isClear };
    });
    data.placed.forEach(({ look, frame }, placed) => {
      if (look === undefined || !frame) return;
      const { shape, geometry, isClear } = looks[look];
      const [x, y, z, origin] = [0, 3, 6, 9].map((at) => new THREE.Vector3().fromArray(frame, at));
      const matrix = new THREE.Matrix4().makeBasis(x, y, z).setPosition(origin).multiply(shape.matrix);
      this.uses.set(placed, { shape, matrix });
      put(this.parts, new THREE.Mesh(geometry, this.materials.opaque), matrix).userData = { placed };
      if (isClear) put(this.parts, new THREE.Mesh(geometry, this.materials.clear), matrix);
      put(this.parts, new THREE.LineSegments(shape.lines, this.materials.edge), matrix);
    });
  }

  /** @param {Lit | undefined} lit All else fades. */
  light(lit) {
    const { materials } = this;
    for (const thing of this.lit.children.splice(0)) {
      /** @type {import("three").Mesh} */ (thing).geometry.dispose();
    }
    /** @type {Map<Span[], Geometry>} The uses of one part share their lists. */
    const made = new Map();
    for (const { placed, faces, edges } of lit?.pieces ?? []) {
      const use = this.uses.get(placed);
      if (!use) continue;
      if (faces.length) {
        const surface = made.get(faces) ?? use.shape.surface(faces);
        made.set(faces, surface);
        put(this.lit, new THREE.Mesh(surface, materials.litBehind), use.matrix).renderOrder = -2;
        put(this.lit, new THREE.Mesh(surface, materials.lit), use.matrix).renderOrder = -1;
      }
      if (edges.length) {
        // WebGL's lines are one pixel wide, so dots help them stand out.
        const lines = geometryOf(Uint16Array.from(within(use.shape.mesh.segments, edges, 6)));
        put(this.lit, new THREE.LineSegments(lines, materials.litInk.line), use.matrix).renderOrder = 1;
        put(this.lit, new THREE.Points(lines, materials.litDots), use.matrix).renderOrder = 1;
      }
    }
    materials.uniforms.fade.value = lit ? 0.72 : 0;
    materials.edge.opacity = lit ? 0.35 : 0.8;
    materials.ink.fill.opacity = materials.ink.line.opacity = lit ? 0.3 : 1;
    this.notes.children.forEach((note, place) => {
      const ink = lit?.annotations.includes(place) ? materials.litInk : materials.ink;
      const [fill, line] = /** @type {import("three").Mesh[]} */ (note.children);
      fill.material = ink.fill;
      line.material = ink.line;
    });
  }

  /**
   * The box around all that is visible of some groups, along the axes of `frame`.
   * @param {Object3D[]} groups
   * @param {import("three").Quaternion} frame
   */
  extent(groups, frame) {
    const box = new THREE.Box3();
    const turn = new THREE.Matrix4().makeRotationFromQuaternion(frame.clone().inverse());
    const matrix = new THREE.Matrix4();
    const point = new THREE.Vector3();
    // A large assembly is sampled.
    const samples = Math.max(24, 400000 / this.parts.children.length);
    for (const group of groups) {
      group.traverseVisible((thing) => {
        const geometry = /** @type {Geometry | undefined} */ (/** @type {import("three").Mesh} */ (thing).geometry);
        if (!geometry) return;
        const { index, attributes: { position } } = geometry;
        const { count } = index ?? position;
        matrix.multiplyMatrices(turn, thing.matrixWorld);
        for (let i = 0; i < count; i += Math.ceil(count / samples)) {
          point.fromArray(position.array, 3 * (index ? index.array[i] : i));
          box.expandByPoint(point.applyMatrix4(matrix));
        }
      });
    }
    return box;
  }

  /**
   * @param {import("three").Raycaster} ray
   * @returns {{placed: number, face: Span} | undefined} The first face that it meets.
   */
  pick(ray) {
    const [hit] = ray.intersectObjects(this.parts.children.filter((each) => "placed" in each.userData));
    if (!hit) return undefined;
    const placed = /** @type {number} */ (hit.object.userData.placed);
    const face = this.uses.get(placed)?.shape.data.faces.find(([, end]) => (hit.faceIndex ?? 0) < end);
    return face && { placed, face };
  }
}
