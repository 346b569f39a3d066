// A parallel camera that the user turns, moves and zooms.
/* global THREE */
/* exported Orbit */
"use strict";

class Orbit {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number} reach Nothing is farther than this from the middle of the model.
   * @param {() => void} onChange
   */
  constructor(canvas, reach, onChange) {
    this.canvas = canvas;
    this.reach = reach;
    this.onChange = onChange;
    this.camera = new THREE.OrthographicCamera(-1, 1, 1, -1, 0, 4 * reach);
    /** Half the width and half the height that must be in sight, at the zoom 1. */
    this.wanted = new THREE.Vector2(reach, reach);
    /** @type {import("three/examples/jsm/controls/OrbitControls").OrbitControls | undefined} */
    this.controls = undefined;
  }

  /** @param {number[]} axes The directions to the right and upward. */
  turnTo(axes) {
    const [right, up] = [0, 3].map((at) => new THREE.Vector3().fromArray(axes, at));
    const backward = right.clone().cross(up);
    this.camera.quaternion.setFromRotationMatrix(new THREE.Matrix4().makeBasis(right, up, backward));
    // It orbits about one of the model's own axes, if one is upright in this view.
    const upright = [[0, 0, 1], [0, 1, 0], [1, 0, 0]].map((axis) => new THREE.Vector3(...axis))
      .find((axis) => Math.abs(axis.dot(right)) < 1e-3 && Math.abs(axis.dot(up)) > 0.5);
    this.camera.up.copy(upright?.multiplyScalar(Math.sign(upright.dot(up))) ?? up);
  }

  /** @param {import("three").Box3} box Along the camera's own axes. */
  fit(box) {
    if (box.isEmpty()) return;
    const { camera } = this;
    const size = box.getSize(new THREE.Vector3());
    const least = this.reach / 1000;
    this.wanted.set(Math.max(size.x, least), Math.max(size.y, least)).multiplyScalar(0.58);
    const middle = box.getCenter(new THREE.Vector3()).applyQuaternion(camera.quaternion);
    const position = new THREE.Vector3(0, 0, 2 * this.reach).applyQuaternion(camera.quaternion).add(middle);

    // The controls take the camera's upward axis only when they are made, and then move it.
    this.controls?.dispose();
    this.controls = new THREE.OrbitControls(camera, this.canvas);
    this.controls.screenSpacePanning = true;
    this.controls.target.copy(middle);
    camera.position.copy(position);
    camera.zoom = 1;
    this.controls.update();
    this.controls.addEventListener("change", this.onChange);
    this.resize();
  }

  resize() {
    const aspect = this.canvas.clientWidth / Math.max(this.canvas.clientHeight, 1);
    const height = Math.max(this.wanted.y, this.wanted.x / aspect);
    Object.assign(this.camera, { top: height, bottom: -height, right: height * aspect, left: -height * aspect });
    this.camera.updateProjectionMatrix();
    this.onChange();
  }

  /** @param {MouseEvent} event */
  rayAt(event) {
    const ray = new THREE.Raycaster();
    const x = 2 * event.offsetX / this.canvas.clientWidth - 1;
    ray.setFromCamera({ x, y: 1 - 2 * event.offsetY / this.canvas.clientHeight }, this.camera);
    return ray;
  }
}
