// The picture of the key space. Each overlay has a file that lays it out as a Picture, and this one paints that.

import {html, refresh, svg} from './dom.js';
import {drawLanes} from './key_lanes.js';
import {drawRing} from './key_ring.js';
import {drawRoute} from './key_route.js';
import {drawTorus} from './key_torus.js';
import {drawTree} from './key_tree.js';
import {nodeText} from './roster.js';
import {nodeAt, TraceBox} from './trace_box.js';
import {card, pill} from './widgets.js';

/** @typedef {import('./roster.js').ClusterNode} ClusterNode */
/** @typedef {{x: number, y: number}} Spot */

/**
 * @typedef {object} Scene
 * @property {ClusterNode[]} nodes
 * @property {number} copies How many holders a key should have.
 * @property {number} width In pixels.
 * @property {number[] | undefined} point The key that is being traced.
 */

/**
 * @typedef {object} Cell
 * @property {ClusterNode | undefined} node Nothing for a copy that no live node holds.
 * @property {string} outline An SVG path.
 * @property {Spot | false} label Where the node's number goes, if it fits.
 */

/**
 * @typedef {object} Picture
 * @property {number} height
 * @property {string} caption
 * @property {Cell[]} cells
 * @property {number} gap Pixels between cells.
 * @property {SVGElement[]} trim Axes, branches and so on, drawn over the cells.
 * @property {(point: number[]) => Spot} keySpot
 * @property {(node: ClusterNode, point: number[]) => Spot | undefined} nodeSpot The node's place nearest to a key.
 * @property {(from: Spot, to: Spot) => Spot} [bend] The control point of a hop's curve.
 * @property {(spot: Spot, distance: number) => Spot} [aside] Where to move a stop that would hide another.
 */

/** @type {Record<string, [string, (scene: Scene) => Picture]>} */
const overlays = {
  fpn: ['FPN prefix tree', drawTree],
  chord: ['Chord ring', drawRing],
  can: ['CAN torus', drawTorus],
  weighted: ['Weighted hashing', drawLanes],
};

const hatching = () => svg('defs', {},
    svg('pattern',
        {id: 'hatching', width: 6, height: 6, patternUnits: 'userSpaceOnUse', patternTransform: 'rotate(45)'},
        svg('rect', {width: 6, height: 6}), svg('path', {d: 'M3,0V6'})));

/**
 * One path for each node, however many cells it has, keeps a large cluster quick to draw.
 * @param {Picture} picture
 * @param {ClusterNode[]} nodes
 */
function paintCells({cells, gap}, nodes) {
  /** @type {Map<ClusterNode | undefined, Cell[]>} */
  const owned = new Map([undefined, ...nodes].map((node) => [node, []]));
  cells.forEach((cell) => owned.get(cell.node)?.push(cell));
  return [...owned].map(([node, own]) => {
    const shape = svg('path', {'d': own.map((cell) => cell.outline).join(''), 'stroke-width': gap});
    if (!node) {
      return svg('g', {class: 'missing'}, shape);
    }
    return svg('g', {'class': 'held', 'data-node': node.id, 'style': {'--node': node.colour}},
        svg('title', {}, nodeText(node)), shape, own.map(({label}) => label && svg('text', label, node.number)));
  });
}

export class KeySpace {
  constructor() {
    /** @type {?{cluster: import('./types.js').Cluster, nodes: ClusterNode[]}} */
    this.shown = null;
    /** @type {?string} */
    this.pickedOut = null;
    this.traceBox = new TraceBox(() => this.draw());
    this.kind = html('span');
    this.figure = html('figure');
    this.element = card('key-space', 'Key space', this.kind, this.traceBox.form, this.figure, this.traceBox.result);
    // In the next frame, since drawing changes the height that is being observed.
    new ResizeObserver(() => requestAnimationFrame(() => this.draw())).observe(this.figure);
  }

  /**
   * @param {import('./types.js').Cluster} cluster
   * @param {ClusterNode[]} nodes
   */
  show(cluster, nodes) {
    this.shown = {cluster, nodes};
    this.draw();
  }

  /**
   * Fades all nodes but one, which is how to tell fifty colours apart.
   * @param {?string} id
   */
  pickOut(id) {
    this.pickedOut = id;
    for (const group of this.figure.querySelectorAll('.held')) {
      group.classList.toggle('faded', id !== null && group.getAttribute('data-node') !== id);
    }
  }

  draw() {
    const width = this.figure.clientWidth;
    if (!this.shown || width === 0) {
      return;
    }
    const {cluster: {overlay, replicas}, nodes} = this.shown;
    const {route} = this.traceBox;
    const [title, layOut] = overlays[overlay];
    const copies = Math.min(replicas, nodes.filter((node) => node.weight > 0 && !node.leaving).length);
    const picture = layOut({nodes, copies, width, point: route?.point});
    const lacksCopies = picture.cells.some((cell) => !cell.node);
    const size = {viewBox: `0 0 ${width} ${picture.height}`, height: picture.height};
    refresh(this.kind, pill(title, 'accent'));
    refresh(this.figure,
        svg('svg', {'role': 'img', 'aria-label': title, 'data-overlay': overlay, ...size},
            hatching(), svg('g', {}, paintCells(picture, nodes)), svg('g', {class: 'trim'}, picture.trim),
            route && drawRoute(picture, route.point, route.path.flatMap((address) => nodeAt(nodes, address) ?? []))),
        html('figcaption', {}, html('span', {}, picture.caption),
            route && html('span', {class: 'key-legend'}, 'The key'),
            lacksCopies && html('span', {class: 'missing-legend'}, 'Missing copy')));
    this.pickOut(this.pickedOut);
    this.traceBox.draw(nodes);
  }
}
