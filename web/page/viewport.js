// Pan and zoom for a picture, by pointer, pinch, wheel, keys and buttons. Files of HTML embed this as it is,
// so it imports nothing.

const LARGEST_FIT = 1.7;
/** A picture with words opens no smaller than this, at its root. */
const SMALLEST_LEGIBLE = 0.55;

/** @param {SVGSVGElement} svg */
export function viewportOf(svg) {
  const { width, height } = svg.viewBox.baseVal;
  const view = document.createElement('div');
  /** The point of the picture at the centre, and the magnification. */
  const camera = { x: width / 2, y: height / 2, scale: 1 };
  let isMoved = false;

  const show = () => {
    const [w, h] = [view.clientWidth / camera.scale, view.clientHeight / camera.scale];
    svg.setAttribute('viewBox', `${camera.x - w / 2} ${camera.y - h / 2} ${w} ${h}`);
  };
  const fitting = () => Math.min(view.clientWidth / width, view.clientHeight / height, LARGEST_FIT);
  const fit = () => {
    Object.assign(camera, { x: width / 2, y: height / 2, scale: fitting() });
    show();
  };
  const open = () => {
    fit();
    const root = svg.querySelector('.node, .rule + text');
    if (camera.scale >= SMALLEST_LEGIBLE || !(root instanceof SVGGraphicsElement)) return;
    const box = root.getBBox();
    const within = (/** @type {number} */ at, /** @type {number} */ size, /** @type {number} */ pixels) => {
      const reach = Math.min(size, pixels / SMALLEST_LEGIBLE) / 2;
      return Math.max(reach, Math.min(at, size - reach));
    };
    camera.scale = SMALLEST_LEGIBLE;
    camera.x = within(box.x + box.width / 2, width, view.clientWidth);
    camera.y = within(box.y, height, view.clientHeight);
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
    camera.scale = Math.max(fitting() / 2, Math.min(8, before * factor));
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
  new ResizeObserver(() => view.clientWidth > 0 && (isMoved ? show() : open())).observe(view);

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
