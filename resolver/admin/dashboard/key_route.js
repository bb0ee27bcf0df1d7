// A traced route, drawn over any of the pictures.

import {svg} from './dom.js';

/** @typedef {import('./key_space.js').Spot} Spot */
/** @typedef {import('./key_space.js').Picture} Picture */
/** @typedef {import('./roster.js').ClusterNode} ClusterNode */

const stopRadius = 11;

/** Leaves room for an arrow. */
const leastStopDistance = 52;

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
 * A route closes in on its key, so its stops crowd. The later ones keep their places.
 * @param {Picture} picture
 * @param {number[]} point
 * @param {ClusterNode[]} path
 */
function placeStops({nodeSpot, aside = (spot) => spot}, point, path) {
  /** @type {(Spot & {node: ClusterNode})[]} */
  const stops = [];
  /** @param {Spot} spot */
  const isClear = ({x, y}) => stops.every((stop) => Math.hypot(stop.x - x, stop.y - y) >= leastStopDistance);
  for (const node of [...path].reverse()) {
    const spot = nodeSpot(node, point);
    if (spot) {
      const choices = [0, 1, 2, 3].map((steps) => aside(spot, steps * leastStopDistance));
      stops.unshift({node, ...(choices.find(isClear) ?? spot)});
    }
  }
  return stops;
}

/**
 * @param {Picture} picture
 * @param {number[]} point
 * @param {ClusterNode[]} path
 */
export function drawRoute(picture, point, path) {
  const {keySpot, bend = gentleBend} = picture;
  const key = keySpot(point);
  const stops = placeStops(picture, point, path);
  const hops = stops.slice(1).map((to, index) => arrow(stops[index], bend(stops[index], to), to));
  const last = stops.at(-1) ?? key;
  return svg('g', {class: 'route'},
      svg('path', {class: 'tether', d: `M${last.x},${last.y}L${key.x},${key.y}`}),
      hops.map((d) => [svg('path', {class: 'halo', d}), svg('path', {class: 'hop', d})]),
      stops.map(({node, x, y}) => svg('g', {class: 'stop', style: {'--node': node.colour}},
          svg('circle', {cx: x, cy: y, r: stopRadius}), svg('text', {x, y}, node.number))),
      svg('path', {class: 'key', d: `M${key.x},${key.y - 8}l8,8l-8,8l-8,-8z`}, svg('title', {}, 'The key')));
}
