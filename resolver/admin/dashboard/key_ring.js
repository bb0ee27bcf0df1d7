// Chord: the identifier circle. A key's successor is on the outer track, and its further holders are inside that.

import {svg} from './dom.js';
import {countOf} from './format.js';
import {ahead, cheapest, quarterMarks, spansOf} from './key_spans.js';

/** @typedef {import('./key_space.js').Spot} Spot */

const greatestSize = 400;
const margin = 24;

/**
 * @param {import('./key_space.js').Scene} scene
 * @returns {import('./key_space.js').Picture}
 */
export function drawRing({nodes, copies, width}) {
  const height = Math.min(width, greatestSize);
  const centre = {x: width / 2, y: height / 2};
  const outer = height / 2 - margin;
  const spans = spansOf(nodes);
  const tracks = Math.max(copies, ...spans.map((span) => span.holders.length));

  /** @param {number} track */
  const edgeOf = (track) => (track === 0 ? outer : outer - 26 - (track - 1) * Math.min(11, 44 / tracks));

  /** @type {(key: number, radius: number) => Spot} */
  const spot = (key, radius) => ({
    x: Number((centre.x + radius * Math.sin(2 * Math.PI * key)).toFixed(1)),
    y: Number((centre.y - radius * Math.cos(2 * Math.PI * key)).toFixed(1)),
  });

  /** @type {(from: Spot, distance: number) => Spot} */
  const inward = ({x, y}, distance) => {
    const angle = Math.atan2(centre.y - y, centre.x - x);
    return {x: x + distance * Math.cos(angle), y: y + distance * Math.sin(angle)};
  };

  /**
   * In two halves, since one SVG arc cannot be a whole circle.
   * @type {(from: number, to: number, radius: number) => string}
   */
  const arc = (from, to, radius) => {
    const [start, ...rest] = [from, (from + to) / 2, to].map((key) => Object.values(spot(key, radius)));
    return start + rest.map((end) => `A${radius},${radius} 0 0 ${to > from ? 1 : 0} ${end}`).join('');
  };

  const cells = spans.flatMap(({from, to, holders}) => {
    const inOrder = [...holders].sort((a, b) => ahead(to, a.end) - ahead(to, b.end));
    return Array.from({length: Math.max(copies, holders.length)}, (_, track) => ({
      node: inOrder.at(track)?.node,
      outline: `M${arc(from, to, edgeOf(track))}L${arc(to, from, edgeOf(track + 1))}z`,
      label: track === 0 && (to - from) * 2 * Math.PI * outer >= 19 && spot((from + to) / 2, outer - 13),
    }));
  });
  const points = nodes.reduce((sum, node) => sum + node.regions.length, 0);
  return {
    height,
    caption: 'Keys run clockwise. The outer track is the node that follows a key, and the inner ones have its copies.',
    cells,
    gap: spans.length > 200 ? 0.25 : 1.25,
    trim: [
      ...quarterMarks.map((text, quarter) => svg('text', spot(quarter / 4, outer + 13), text)),
      svg('text', {class: 'ring-count', ...centre}, countOf(points, 'virtual node')),
    ],
    keySpot: ([key]) => spot(key, outer + 12),
    nodeSpot(node, [key]) {
      // A lookup closes in on the key from behind, and ends at a virtual node that holds it.
      const holding = node.regions.find(({from, to}) => ahead(from[0], key) <= (ahead(from[0], to[0]) || 1));
      const region = holding ?? cheapest(node.regions, ({to}) => ahead(to[0], key));
      return region && spot(region.to[0], edgeOf(tracks) - 12);
    },
    bend: (from, to) => inward({x: (from.x + to.x) / 2, y: (from.y + to.y) / 2},
        Math.hypot(from.x - to.x, from.y - to.y) / 4),
    aside: inward,
  };
}
