// A traced route, drawn over any of the pictures.

import {svg} from './dom.js';

/** @typedef {import('./key_space.js').Spot} Spot */

const stopRadius = 11;

/** @type {(from: Spot, to: Spot) => Spot} */
const gentleBend = (from, to) =>
  ({x: (from.x + to.x) / 2 + (to.y - from.y) / 5, y: (from.y + to.y) / 2 - (to.x - from.x) / 5});

/**
 * An arrow that ends at the edge of a stop.
 * @type {(from: Spot, control: Spot, to: Spot) => string}
 */
function arrow(from, control, to) {
  const angle = Math.atan2(control.y - to.y, control.x - to.x);
  /** @type {(origin: Spot, turn: number, length: number) => Spot} */
  const step = ({x, y}, turn, length) =>
    ({x: x + length * Math.cos(angle + turn), y: y + length * Math.sin(angle + turn)});
  const tip = step(to, 0, stopRadius + 4);
  const [left, right] = [step(tip, 0.5, 9), step(tip, -0.5, 9)];
  return `M${from.x},${from.y}Q${control.x},${control.y} ${tip.x},${tip.y}` +
      `M${left.x},${left.y}L${tip.x},${tip.y}L${right.x},${right.y}`;
}

/**
 * @param {import('./key_space.js').Picture} picture
 * @param {number[]} point
 * @param {import('./roster.js').ClusterNode[]} path
 */
export function drawRoute({keySpot, nodeSpot, bend = gentleBend}, point, path) {
  const key = keySpot(point);
  const stops = path.flatMap((node) => {
    const spot = nodeSpot(node, point);
    return spot ? [{node, ...spot}] : [];
  });
  const hops = stops.slice(1).map((to, index) => arrow(stops[index], bend(stops[index], to), to));
  const last = stops.at(-1) ?? key;
  return svg('g', {class: 'route'},
      svg('path', {class: 'tether', d: `M${last.x},${last.y}L${key.x},${key.y}`}),
      hops.map((d) => [svg('path', {class: 'halo', d}), svg('path', {class: 'hop', d})]),
      stops.map(({node, x, y}) => svg('g', {class: 'stop', style: {'--node': node.colour}},
          svg('circle', {cx: x, cy: y, r: stopRadius}), svg('text', {x, y}, node.number))),
      svg('path', {class: 'key', d: `M${key.x},${key.y - 8}l8,8l-8,8l-8,-8z`}, svg('title', {}, 'The key')));
}
