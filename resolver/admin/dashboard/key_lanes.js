// Weighted hashing has no regions: each key picks its holders by itself. So each node has a lane, with a mark at each
// sampled key that it holds, and a heavier node's lane is fuller.

import {svg} from './dom.js';
import {percentText} from './format.js';
import {boxCell, quarterMarks, spansOf} from './key_spans.js';

/** @typedef {import('./key_space.js').Cell} Cell */

const leftMargin = 26;
const rightMargin = 38;
const top = 24;

/**
 * @param {import('./key_space.js').Scene} scene
 * @returns {import('./key_space.js').Picture}
 */
export function drawLanes({nodes, copies, width}) {
  const across = width - leftMargin - rightMargin;
  const pitch = Math.max(11, Math.min(46, Math.floor(280 / nodes.length)));
  const thickness = Math.round(pitch * 0.75);
  const bottom = top + pitch * nodes.length;
  const wanting = spansOf(nodes).filter(({holders}) => holders.length < copies);

  /** @param {number} key */
  const xOf = (key) => leftMargin + key * across;
  /** @param {number} lane */
  const middleOf = (lane) => top + (lane + 0.5) * pitch;
  /** @type {(node: Cell['node'], lane: number, from: number, to: number) => Cell} */
  const mark = (node, lane, from, to) => ({
    ...boxCell(node, {x: xOf(from), y: middleOf(lane) - thickness / 2, width: (to - from) * across, height: thickness}),
    label: false,
  });

  const cells = nodes.flatMap((node, lane) => (node.up ?
      node.regions.map(({from, to}) => mark(node, lane, from[0], to[0])) :
      wanting.map(({from, to}) => mark(undefined, lane, from, to))));
  const labels = nodes.flatMap((node, lane) => {
    const held = node.regions.reduce((sum, {from, to}) => sum + to[0] - from[0], 0);
    return [
      svg('text', {x: leftMargin / 2 - 2, y: middleOf(lane)}, node.number),
      svg('text', {x: width - rightMargin / 2 + 2, y: middleOf(lane)}, node.up ? percentText(held) : 'down'),
    ];
  });
  const axis = quarterMarks.map((text, quarter) => svg('text', {x: xOf(quarter / 4), y: bottom + 10}, text));
  return {
    height: bottom + 20,
    caption: 'A lane for each node, marked at the sampled keys that it holds. More weight gives a fuller lane.',
    cells,
    gap: 0,
    trim: [...labels, ...axis],
    keySpot: ([key]) => ({x: xOf(key), y: top / 2}),
    nodeSpot: (node, [key]) => ({x: xOf(key), y: middleOf(nodes.indexOf(node))}),
    bend: (from, to) => ({x: to.x + (to.x < width / 2 ? 60 : -60), y: (from.y + to.y) / 2}),
    aside: ({x, y}, distance) => ({x: x + (x < width / 2 ? 2 : -2) * distance, y}),
  };
}
