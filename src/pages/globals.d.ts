// The global that three.js and its orbit controls make when they are loaded as plain scripts.
declare const THREE: typeof import("three") &
  typeof import("three/examples/jsm/controls/OrbitControls");
