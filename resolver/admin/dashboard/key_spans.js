// Geometry that the pictures share. Keys are fractions from 0 to 1.

/** @typedef {import('./roster.js').ClusterNode} ClusterNode */

/**
 * A stretch of keys that all have the same holders. Each holder comes with the end of its own region.
 * @typedef {{from: number, to: number, holders: {node: ClusterNode, end: number}[]}} Span
 */

/** The first two digits of the keys at which the quarters of the key space start. */
export const quarterMarks = ['00', '40', '80', 'c0'];

/**
 * Cuts a key space of one dimension wherever any node's region starts or ends.
 * @param {ClusterNode[]} nodes
 * @returns {Span[]}
 */
export function spansOf(nodes) {
  const regions = nodes.flatMap((node) => node.regions.map(({from, to}) => ({node, start: from[0], end: to[0]})));
  const cuts = [...new Set([0, 1, ...regions.flatMap(({start, end}) => [start, end])])].sort((a, b) => a - b);
  const places = new Map(cuts.map((cut, index) => [cut, index]));
  /** @type {Span[]} */
  const spans = cuts.slice(1).map((to, index) => ({from: cuts[index], to, holders: []}));
  for (const {node, start, end} of regions) {
    const [first, last] = [places.get(start), places.get(end)];
    const covered = start <= end ? spans.slice(first, last) : [...spans.slice(first), ...spans.slice(0, last)];
    covered.forEach((span) => span.holders.push({node, end}));
  }
  return spans;
}

/**
 * How far it is from one key up to another, going round past 1 if need be.
 * @param {number} from
 * @param {number} to
 */
export const ahead = (from, to) => (to - from + 1) % 1;

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} cost
 * @returns {T | undefined}
 */
export const cheapest = (items, cost) => [...items].sort((a, b) => cost(a) - cost(b))[0];

/**
 * A rectangle with its node's number in the middle, if there is room.
 * @param {ClusterNode | undefined} node
 * @param {{x: number, y: number, width: number, height: number}} box
 * @returns {import('./key_space.js').Cell}
 */
export function boxCell(node, {x, y, width, height}) {
  const fits = width >= 6 + 7 * String(node?.number).length && height >= 14;
  return {
    node,
    outline: `M${x.toFixed(1)},${y.toFixed(1)}h${width.toFixed(2)}v${height.toFixed(2)}h${(-width).toFixed(2)}z`,
    label: fits && {x: x + width / 2, y: y + height / 2},
  };
}
