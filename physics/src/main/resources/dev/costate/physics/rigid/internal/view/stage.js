// The 3D scene: the links' shapes, a floor grid, and a camera that orbits with z up. A pose is a rotation row by row and then a position.

const COLOURS = [0x2f6fde, 0xe8590c, 0x2b9a5b, 0xb5449c, 0xc99700, 0x1098ad];
const POSE = 12;

function floats(base64) {
  return new Float32Array(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)).buffer);
}

function matrixOf(p, at = 0) {
  const [a, b, c, d, e, f, g, h, i, x, y, z] = p.slice(at, at + POSE);
  return new THREE.Matrix4().set(a, b, c, x, d, e, f, y, g, h, i, z, 0, 0, 0, 1);
}

function geometryOf({ kind, mesh }, meshes) {
  if (kind === "BOX") return new THREE.BoxGeometry(1, 1, 1);
  if (kind === "CYLINDER") return new THREE.CylinderGeometry(0.5, 0.5, 1, 32).rotateX(Math.PI / 2);
  if (kind !== "MESH") return new THREE.SphereGeometry(0.5, 32, 16);
  const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(floats(meshes[mesh]), 3));
  geometry.computeVertexNormals();
  return geometry;
}

function solidOf(shape, meshes, link) {
  const [red, green, blue, opacity = 1] = shape.colour;
  const color = shape.colour.length ? new THREE.Color().setRGB(red, green, blue, THREE.SRGBColorSpace) : COLOURS[link % COLOURS.length];
  const material = new THREE.MeshStandardMaterial({ color, opacity, transparent: opacity < 1, roughness: 0.6, side: THREE.DoubleSide });
  const solid = new THREE.Mesh(geometryOf(shape, meshes), material);
  solid.matrixAutoUpdate = false;
  solid.matrix.copy(matrixOf(shape.pose).scale(new THREE.Vector3(...shape.size)));
  return solid;
}

class Stage {
  constructor({ links, meshes }) {
    this.renderer = new THREE.WebGLRenderer({ antialias: true, preserveDrawingBuffer: true });
    this.scene = Object.assign(new THREE.Scene(), { background: new THREE.Color(0xeef1f5) });
    this.camera = new THREE.PerspectiveCamera(35);
    this.camera.up.set(0, 0, 1);
    this.robot = new THREE.Group();
    links.forEach((shapes, link) => {
      const group = new THREE.Group();
      for (const shape of shapes) group.add(solidOf(shape, meshes, link));
      this.robot.add(group);
    });
    const sky = new THREE.HemisphereLight(0xffffff, 0x70788a, 1.8);
    sky.position.set(0, 0, 1);
    this.lamp = new THREE.DirectionalLight(0xffffff, 1.6);
    this.scene.add(this.robot, sky, this.lamp);
    Object.assign(this, { target: new THREE.Vector3(), distance: 3, azimuth: -1.1, elevation: 0.35 });
    document.body.append(this.renderer.domElement);
    this.listen(this.renderer.domElement);
  }

  listen(canvas) {
    addEventListener("resize", () => this.draw());
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("pointermove", ({ buttons, shiftKey, movementX, movementY }) => {
      if (buttons === 1 && !shiftKey) {
        this.azimuth -= movementX / 200;
        this.elevation = Math.max(-1.5, Math.min(1.5, this.elevation + movementY / 200));
      } else if (buttons) {
        const shift = new THREE.Vector3(-movementX, movementY, 0).applyQuaternion(this.camera.quaternion);
        this.target.addScaledVector(shift, (0.63 * this.distance) / innerHeight);
      }
      if (buttons) this.draw();
    });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.distance *= event.deltaY < 0 ? 0.9 : 1 / 0.9;
      this.draw();
    }, { passive: false });
  }

  // Puts the links a share of the way from the poses at one index to those at another.
  place(poses, from = 0, to = from, share = 0) {
    this.robot.children.forEach((group, link) => {
      const [early, late] = [from, to].map((index) => matrixOf(poses, index + POSE * link));
      group.position.setFromMatrixPosition(early).lerp(new THREE.Vector3().setFromMatrixPosition(late), share);
      group.quaternion.setFromRotationMatrix(early).slerp(new THREE.Quaternion().setFromRotationMatrix(late), share);
    });
  }

  bounds() {
    this.robot.updateMatrixWorld(true);
    return new THREE.Box3().setFromObject(this.robot);
  }

  // Aims the camera at a box, and lays a grid in the plane z = 0 beneath it.
  frame(box, margin) {
    const { center, radius } = box.getBoundingSphere(new THREE.Sphere());
    const size = radius > 0 && Number.isFinite(radius) ? radius : 1;
    if (size === radius) this.target.copy(center);
    this.distance = 3.6 * margin * size;
    const cell = 10 ** Math.round(Math.log10(size / 4));
    // Each cell has its own edges, because some renderers drop a whole line that passes behind the camera.
    const edges = [];
    for (let i = -20; i <= 20; i++) {
      for (let j = -20; j < 20; j++) edges.push(i, j, 0, i, j + 1, 0, j, i, 0, j + 1, i, 0);
    }
    const lines = new THREE.BufferGeometry().setAttribute("position", new THREE.Float32BufferAttribute(edges, 3));
    const grid = new THREE.LineSegments(lines.scale(cell, cell, cell), new THREE.LineBasicMaterial({ color: 0xcfd5df }));
    grid.position.set(cell * Math.round(this.target.x / cell), cell * Math.round(this.target.y / cell), 0);
    this.scene.add(grid);
  }

  draw() {
    const { camera, renderer, azimuth, elevation, distance } = this;
    if (camera.aspect !== innerWidth / innerHeight || this.width !== innerWidth) {
      this.width = innerWidth;
      renderer.setPixelRatio(devicePixelRatio);
      renderer.setSize(innerWidth, innerHeight);
    }
    const outward = new THREE.Vector3(Math.cos(azimuth) * Math.cos(elevation), Math.sin(azimuth) * Math.cos(elevation), Math.sin(elevation));
    camera.position.copy(this.target).addScaledVector(outward, distance);
    camera.lookAt(this.target);
    Object.assign(camera, { aspect: innerWidth / innerHeight, near: distance / 100, far: distance * 100 }).updateProjectionMatrix();
    this.lamp.position.copy(outward).add(new THREE.Vector3(0.3, 0, 0.6));
    renderer.render(this.scene, camera);
  }
}
