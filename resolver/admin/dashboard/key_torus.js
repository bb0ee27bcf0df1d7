// CAN: the torus, cut open and laid flat. The rim repeats the far side, to show that opposite edges meet.

import {svg} from './dom.js';
import {ahead, boxCell, cheapest} from './key_spans.js';

/** @typedef {import('./roster.js').ClusterNode} ClusterNode */
/** @typedef {import('./types.js').Region} Region */

const rim = 18;
const greatestHeight = 340;

/**
 * Those of the first reality. The labels of the others start with their number.
 * @param {ClusterNode} node
 */
const regionsOf = (node) => node.regions.filter(({label}) => !label.startsWith('reality'));

/**
 * How far a coordinate is from a region along one axis, the shorter way round.
 * @type {(region: Region, axis: number, at: number) => number}
 */
const gapAlong = ({from, to}, axis, at) =>
  (from[axis] <= at && at < to[axis] ? 0 : Math.min(ahead(at, from[axis]), ahead(to[axis], at)) + Number.EPSILON);

/**
 * @param {number} width
 * @param {number} height
 */
function drawRim(width, height) {
  const inner = `M${rim},${rim}H${width - rim}V${height - rim}H${rim}z`;
  // The usual marks for edges that are glued together.
  const across = [rim / 2, height - rim / 2].map((y) => `M${width / 2 - 2},${y - 4}l4,4l-4,4`);
  const upward = [rim / 2, width - rim / 2].map((x) => `M${x - 4},${height / 2}l4,-4l4,4m-8,5l4,-4l4,4`);
  return [
    svg('path', {class: 'rim', d: `M0,0H${width}V${height}H0z${inner}`}),
    svg('path', {class: 'seam', d: inner + across.join('') + upward.join('')}),
  ];
}

/**
 * @param {import('./key_space.js').Scene} scene
 * @returns {import('./key_space.js').Picture}
 */
export function drawTorus({nodes, width, point}) {
  const height = Math.min(width, greatestHeight);
  const [across, down] = [width - 2 * rim, height - 2 * rim];
  const owned = nodes.flatMap((node) => regionsOf(node).map((region) => ({node, region})));
  const dimensions = owned.at(0)?.region.from.length ?? 2;
  const visible = owned.filter(({region}) =>
    region.from.every((_, axis) => axis < 2 || gapAlong(region, axis, point?.[axis] ?? 0) === 0));

  /** @param {number[]} coordinates */
  const spot = ([x, y = 0.5]) => ({x: rim + x * across, y: rim + (1 - y) * down});

  const boxes = visible.map(({node, region: {label, from: [left, bottom = 0], to: [right, top = 1]}}) => {
    // With --can-peers, several nodes share a region.
    const peers = visible.filter(({region}) => region.label === label).map((owner) => owner.node);
    const share = (right - left) / peers.length;
    const corner = spot([left + share * peers.indexOf(node), top]);
    return {node, ...corner, width: share * across, height: (top - bottom) * down};
  });
  const cells = boxes.flatMap((box) => [-1, 0, 1].flatMap((column) => [-1, 0, 1].flatMap((row) => {
    const [x, y] = [box.x + column * across, box.y + row * down];
    const isInSight = x < width && x + box.width > 0 && y < height && y + box.height > 0;
    const cell = boxCell(box.node, {...box, x, y});
    return isInSight ? [{...cell, label: column === 0 && row === 0 && cell.label}] : [];
  })));
  // A down node's regions are not reported, so they are what shows through from behind.
  if (boxes.reduce((area, box) => area + box.width * box.height, 0) < across * down - 1) {
    cells.push(boxCell(undefined, {x: 0, y: 0, width, height}));
  }

  const centre = point ? 'the key' : 'the origin';
  const slice = dimensions > 2 ? ` This is a slice of its ${dimensions} dimensions, through ${centre}.` : '';
  return {
    height,
    caption: `The torus, laid flat: opposite edges meet. Each box shows its owner; neighbours keep its copies.${slice}`,
    cells,
    gap: 2,
    trim: drawRim(width, height),
    keySpot: spot,
    nodeSpot(node, key) {
      const region = cheapest(regionsOf(node), (own) => Math.hypot(...key.map((at, axis) => gapAlong(own, axis, at))));
      return region && spot(region.from.map((from, axis) => (from + region.to[axis]) / 2));
    },
  };
}
