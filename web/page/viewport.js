// Pan and zoom for a picture, by pointer, pinch, wheel, keys and buttons. Files of HTML embed this as it is,
// so it imports nothing.

const LARGEST_FIT = 1.7;
/** A picture with words opens no smaller than this, at its root. */
const SMALLEST_LEGIBLE = 0.7;
/** A proof tree is read downwards, so it fills the width, up to this. */
const LARGEST_PROOF = 1.2;
/** The least for a picture of lines alone. */
const SMALLEST_DIAGRAM = 0.5;

/**
 * The point of the picture at the centre, the magnification, and the one that the user chose.
 * @typedef {{ x: number, y: number, scale: number, chosenScale?: number }} Camera
 */
/**
 * One camera may follow the pictures of a run. `onOpen` is called once the picture has its place.
 * @typedef {{ camera?: Partial<Camera>, onOpen?: (svg: Element) => void }} Staging
 */

/**
 * Along one axis, where to look so that `wanted` is well in sight. The camera stays where it `was`, if that will do.
 * @param {number} wanted @param {number} was @param {number} seen @param {number} size
 */
function aim(wanted, was, seen, size) {
  const reach = Math.min(size, seen) / 2;
  return Math.max(reach, Math.min(Math.abs(wanted - was) < seen / 4 ? was : wanted, size - reach));
}

/** @param {SVGSVGElement} svg @param {Staging} staging */
export function viewportOf(svg, { camera: earlier = {}, onOpen } = {}) {
  const { width, height } = svg.viewBox.baseVal;
  const view = document.createElement('div');
  const camera = Object.assign(earlier, { x: 0, y: 0, scale: 1, ...earlier });
  let isMoved = false;

  const show = () => {
    const [w, h] = [view.clientWidth / camera.scale, view.clientHeight / camera.scale];
    svg.setAttribute('viewBox', `${camera.x - w / 2} ${camera.y - h / 2} ${w} ${h}`);
  };
  const fitting = () => Math.min(view.clientWidth / width, view.clientHeight / height, LARGEST_FIT);
  const fit = () => {
    Object.assign(camera, { x: width / 2, y: height / 2, scale: fitting(), chosenScale: undefined });
    isMoved = true;
    show();
  };
  /** A picture that would be too small to read whole opens at its redex, or else at its root. */
  const open = () => {
    const before = { ...camera };
    const smallest = svg.querySelector('.node, .rule') ? SMALLEST_LEGIBLE : SMALLEST_DIAGRAM;
    const filling = svg.querySelector('.rule') ? Math.min(view.clientWidth / width, LARGEST_PROOF) : 0;
    const scale = camera.chosenScale ?? Math.max(fitting(), filling, smallest);
    const [w, h] = [view.clientWidth / scale, view.clientHeight / scale];
    const start = '.node.marked, .accent [data-node].function, .accent [data-node]';
    const subject = svg.querySelector(start) ?? svg.querySelector('.node, [data-node], text:has(+ .rule)');
    const box = subject instanceof SVGGraphicsElement ? subject.getBBox() : new DOMRect(width / 2, height / 2);
    camera.scale = scale;
    camera.x = aim(box.x + Math.min(box.width, w / 2) / 2, before.x, w, width);
    camera.y = aim(box.y + h / 5, before.y, h, height);
    show();
  };
  const pan = (/** @type {number} */ dx, /** @type {number} */ dy) => {
    camera.x = Math.max(0, Math.min(width, camera.x - dx / camera.scale));
    camera.y = Math.max(0, Math.min(height, camera.y - dy / camera.scale));
    isMoved = true;
    show();
  };
  /** Keeps still the point that is (dx, dy) pixels from the centre. */
  const zoom = (/** @type {number} */ factor, dx = 0, dy = 0) => {
    const before = camera.scale;
    camera.scale = camera.chosenScale = Math.max(fitting() / 2, Math.min(8, before * factor));
    pan(dx * (1 - camera.scale / before), dy * (1 - camera.scale / before));
  };

  /** @type {Record<string, () => void>} */
  const keys = {
    '+': () => zoom(1.3),
    '=': () => zoom(1.3),
    '-': () => zoom(1 / 1.3),
    0: fit,
    ArrowLeft: () => pan(60, 0),
    ArrowRight: () => pan(-60, 0),
    ArrowUp: () => pan(0, 60),
    ArrowDown: () => pan(0, -60),
  };
  view.addEventListener('keydown', (event) => {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  view.addEventListener('wheel', (event) => {
    // Until the picture is clicked, the wheel scrolls the page.
    if (!event.ctrlKey && !view.contains(document.activeElement)) return;
    event.preventDefault();
    const { x, y, width, height } = view.getBoundingClientRect();
    zoom(Math.exp(-event.deltaY / 400), event.clientX - x - width / 2, event.clientY - y - height / 2);
  });
  followPointers(svg, pan, zoom);
  new ResizeObserver(() => {
    if (view.clientWidth === 0) return;
    if (isMoved) show();
    else open();
    onOpen?.(svg);
    onOpen = undefined;
  }).observe(view);
  view.addEventListener('print', (event) => {
    if (/** @type {CustomEvent} */ (event).detail) svg.setAttribute('viewBox', `0 0 ${width} ${height}`);
    else show();
  });

  view.className = 'viewport';
  view.tabIndex = 0;
  view.role = 'group';
  view.ariaLabel = 'Picture. Arrow keys pan, + and - zoom, and 0 fits.';
  view.append(svg, zoomButtons(keys));
  return view;
}

/** @param {Record<string, () => void>} keys */
function zoomButtons(keys) {
  const tools = document.createElement('div');
  tools.className = 'zoom';
  for (const [text, label, key] of [
    ['−', 'Zoom out', '-'],
    ['+', 'Zoom in', '+'],
    ['Fit', 'Fit', '0'],
  ]) {
    const button = Object.assign(document.createElement('button'), { textContent: text, ariaLabel: label });
    button.addEventListener('click', keys[key]);
    tools.append(button);
  }
  return tools;
}

/** @param {SVGSVGElement} svg @param {(dx: number, dy: number) => void} pan @param {(factor: number) => void} zoom */
function followPointers(svg, pan, zoom) {
  /** @type {Map<number, PointerEvent>} */
  const down = new Map();
  const apart = (/** @type {PointerEvent} */ a, /** @type {PointerEvent} */ b) => Math.hypot(a.x - b.x, a.y - b.y) || 1;
  svg.addEventListener('pointerdown', (event) => {
    down.set(event.pointerId, event);
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener('lostpointercapture', (event) => down.delete(event.pointerId));
  svg.addEventListener('pointermove', (event) => {
    const before = down.get(event.pointerId);
    if (!before) return;
    const other = [...down.values()].find((pointer) => pointer !== before);
    down.set(event.pointerId, event);
    pan((event.x - before.x) / down.size, (event.y - before.y) / down.size);
    if (other) zoom(apart(event, other) / apart(before, other));
  });
}

// On paper, a picture is shown whole.
for (const moment of ['beforeprint', 'afterprint']) {
  addEventListener(moment, () => {
    for (const view of document.querySelectorAll('.viewport')) {
      view.dispatchEvent(new CustomEvent('print', { detail: moment === 'beforeprint' }));
    }
  });
}
