// The scene that scene_json.cpp writes into the page, and what a row's key means in it.
/* exported decodeMesh, Finder */
"use strict";

/**
 * @typedef {number | string} Id An instance's number; as text if it is too large to be exact.
 * @typedef {[number, number, ...Id[]]} Span The first triangle or segment, the end, and then the numbers in the file:
 *   of an edge, or of a face, its shell and its body.
 *
 * @typedef {object} MeshData Its strings are bytes in Base64.
 * @property {number[]} low A point is so many of `step` away from here.
 * @property {number} step
 * @property {string} points Three unsigned 16-bit numbers each.
 * @property {string} normals Three signed bytes each.
 * @property {string} triangles Three places each, of 16 bits unless there are too many points.
 * @property {string} segments Two points each.
 * @property {Span[]} faces
 * @property {Span[]} edges
 *
 * @typedef {object} Placed A use of a part. Its parent comes before it.
 * @property {number} kind Copies of one part have the same.
 * @property {number} [parent]
 * @property {number} [look]
 * @property {number[]} [frame] The x, y and z axes and the origin.
 *
 * @typedef {object} SceneData
 * @property {number[][]} paints Red, green, blue and opacity.
 * @property {(MeshData & {model: number})[]} shapes Numbers are those of the page's model only if
 *   `model` is 0.
 * @property {{shape: number, paints: number[]}[]} looks A paint for each face.
 * @property {Placed[]} placed
 * @property {(MeshData & {number: Id, labels: {text: string, at: number[]}[]})[]} annotations
 * @property {number[]} camera The directions to the right and upward.
 * @property {{number: Id, name: string, camera: number[], annotations: number[]}[]} views
 * @property {string[]} titles By kind.
 * @property {Record<string, {kind?: number, items?: Id[]}>} targets By key.
 *
 * @typedef {object} Lit
 * @property {{placed: number, faces: Span[], edges: Span[]}[]} pieces
 * @property {number[]} annotations
 * @property {number} [kind] If whole parts are lit.
 */

/** @type {(text: string) => ArrayBuffer} */
function bytesOf(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; ++i) bytes[i] = characters.charCodeAt(i);
  return bytes.buffer;
}

/** @param {MeshData} data */
function decodeMesh(data) {
  const points = new Uint16Array(bytesOf(data.points));
  const corners = bytesOf(data.triangles);
  return {
    points,
    normals: new Int8Array(bytesOf(data.normals)),
    triangles: points.length / 3 <= 0xffff ? new Uint16Array(corners) : new Uint32Array(corners),
    segments: new Uint16Array(bytesOf(data.segments)),
  };
}

/**
 * Says what is to be lit for a key, such as "p0-12" for a part, "p0-12-ff8000" for its faces of
 * one colour, or "i34" for an instance.
 */
class Finder {
  /** @param {SceneData} data */
  constructor(data) {
    this.data = data;
    /** The numbers of the page's model that are drawn. */
    this.numbers = new Set(data.annotations.map((each) => each.number));
    for (const shape of data.shapes.filter((each) => each.model === 0)) {
      for (const span of [...shape.faces, ...shape.edges]) {
        for (const number of span.slice(2)) this.numbers.add(number);
      }
    }
    /** @type {Set<number>} The kinds that have a shape, or hold a part that has. */
    this.kinds = new Set();
    for (const placed of data.placed.filter((each) => each.look !== undefined)) {
      for (const holder of this.holders(placed)) this.kinds.add(holder.kind);
    }
  }

  /** @param {Placed} placed It is the first of the result, and its root the last. */
  holders(placed) {
    const all = [placed];
    for (let { parent } = placed; parent !== undefined; { parent } = this.data.placed[parent]) {
      all.push(this.data.placed[parent]);
    }
    return all;
  }

  /**
   * @param {string} key
   * @returns {{kind?: number, items?: Id[]} | undefined} Nothing if it is not drawn.
   */
  target(key) {
    const whole = key.split("-", 2).join("-");
    if (Object.hasOwn(this.data.targets, whole)) {
      const known = this.data.targets[whole];
      return known.kind === undefined || this.kinds.has(known.kind) ? known : undefined;
    }
    if (!/^i[1-9]\d*$/.test(key)) return undefined;
    const number = Number.isSafeInteger(Number(key.slice(1))) ? Number(key.slice(1)) : key.slice(1);
    return this.numbers.has(number) ? { items: [number] } : undefined;
  }

  /**
   * @param {string} key
   * @returns {Lit | undefined}
   */
  find(key) {
    const target = this.target(key);
    if (!target) return undefined;
    const items = new Set(target.items);
    /** @type {(spans: Span[]) => Span[]} */
    const named = (spans) => spans.filter((span) => span.some((each, i) => i >= 2 && items.has(each)));
    const byShape = this.data.shapes.map((shape) => ({
      faces: shape.model === 0 ? named(shape.faces) : [],
      edges: shape.model === 0 ? named(shape.edges) : [],
    }));
    const colour = key.split("-")[2]?.match(/../g)?.map((byte) => parseInt(byte, 16));
    /** @type {(paint: number) => boolean} */
    const isOfColour = (paint) => !colour ||
      colour.every((byte, i) => Math.abs(this.data.paints[paint][i] * 255 - byte) < 1);
    const byLook = this.data.looks.map(({ shape, paints }) => {
      const { faces, edges } = this.data.shapes[shape];
      return { faces: faces.filter((_, face) => isOfColour(paints[face])), edges: faces.length ? [] : edges };
    });
    const pieces = this.data.placed.flatMap((each, placed) => {
      if (each.look === undefined) return [];
      const { shape } = this.data.looks[each.look];
      const isWhole = this.holders(each).some((holder) => holder.kind === target.kind);
      const piece = isWhole ? byLook[each.look] : byShape[shape];
      return piece.faces.length + piece.edges.length ? [{ placed, ...piece }] : [];
    });
    const annotations = this.data.annotations.flatMap((each, i) => (items.has(each.number) ? [i] : []));
    return { pieces, annotations, kind: colour ? undefined : target.kind };
  }
}
