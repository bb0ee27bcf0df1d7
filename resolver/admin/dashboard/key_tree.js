// FPN: the binary tree of prefixes, with a column of holders under each leaf.

import {svg} from './dom.js';
import {countOf} from './format.js';
import {boxCell, cheapest, spansOf} from './key_spans.js';

/** @typedef {import('./key_spans.js').Span} Span */
/** @typedef {{prefix: string, from: number, size: number, children: Branch[]}} Branch */

const rootY = 14;
const leafY = 176;
const rowsY = leafY + 22;
const rowHeight = 32;
const digitWidth = 6.5;

/**
 * The smallest tree that has a leaf for each span.
 * @param {Span[]} spans Those within the branch.
 * @returns {Branch}
 */
function grow(spans, prefix = '', from = 0) {
  const size = 2 ** -prefix.length;
  const middle = from + size / 2;
  const children = spans.length <= 1 ? [] : [
    grow(spans.filter((span) => span.from < middle), `${prefix}0`, from),
    grow(spans.filter((span) => span.to > middle), `${prefix}1`, middle),
  ];
  return {prefix, from, size, children};
}

/** @type {(branch: Branch) => Branch[]} */
const descendants = (branch) => [branch, ...branch.children.flatMap(descendants)];

/** @type {(branch: Branch, key: number) => boolean} */
const covers = ({from, size}, key) => from <= key && key < from + size;

/**
 * @param {Branch[]} branches
 * @param {number} width
 * @param {number | undefined} key Its way down from the root is marked.
 */
function drawBranches(branches, width, key) {
  const step = (leafY - rootY) / Math.max(1, ...branches.map(({prefix}) => prefix.length));
  /** @param {Branch} branch */
  const spot = ({prefix, from, size}) => ({x: width * (from + size / 2), y: rootY + step * prefix.length});
  const edges = branches.flatMap((parent) => parent.children.map((child) => {
    const [top, end] = [spot(parent), spot(child)];
    const isRoomy = child.prefix.length <= 2;
    return {
      isTaken: key !== undefined && covers(child, key),
      curve: `M${top.x},${top.y}C${top.x},${end.y - step / 3} ${end.x},${top.y + step / 3} ${end.x},${end.y}`,
      digit: isRoomy && svg('text', {x: (top.x + end.x) / 2, y: (top.y + end.y) / 2 - 9}, child.prefix.at(-1)),
    };
  }));
  const leaves = branches.filter(({children}) => children.length === 0);
  /** @param {Branch} leaf */
  const stem = (leaf) => `M${spot(leaf).x},${spot(leaf).y}V${leafY}`;
  const taken = edges.filter((edge) => edge.isTaken).map((edge) => edge.curve);
  const reached = leaves.filter((leaf) => key !== undefined && covers(leaf, key));
  return [
    svg('path', {class: 'branch', d: [...edges.map((edge) => edge.curve), ...leaves.map(stem)].join('')}),
    svg('path', {class: 'branch taken', d: [...taken, ...reached.map(stem)].join('')}),
    ...edges.flatMap((edge) => edge.digit || []),
    ...branches.filter(({size}) => size * width >= 12)
        .map((branch) => svg('circle', {cx: spot(branch).x, cy: spot(branch).y, r: 2.5})),
    ...leaves.filter(({prefix, size}) => size * width >= digitWidth * prefix.length + 4)
        .map((leaf) => svg('text', {x: spot(leaf).x, y: leafY + 13}, leaf.prefix || 'every key')),
  ];
}

/**
 * @param {import('./key_space.js').Scene} scene
 * @returns {import('./key_space.js').Picture}
 */
export function drawTree({nodes, copies, width, point}) {
  const spans = spansOf(nodes);
  const branches = descendants(grow(spans));
  const rows = Math.max(copies, ...spans.map((span) => span.holders.length));
  const cells = spans.flatMap(({from, to, holders}) =>
    Array.from({length: Math.max(copies, holders.length)}, (_, row) => boxCell(holders.at(row)?.node,
        {x: from * width, y: rowsY + row * rowHeight, width: (to - from) * width, height: rowHeight})));
  const bottom = rowsY + rows * rowHeight;
  const frames = spans.filter(({from, to}) => point && from <= point[0] && point[0] < to).map(({from, to}) =>
    svg('rect', {class: 'frame', x: from * width, y: rowsY, width: (to - from) * width, height: bottom - rowsY}));
  return {
    height: bottom + (point ? 28 : 4),
    caption: `${countOf(spans.length, 'region')}. Each leaf is a prefix of the keys, above the nodes that hold it.`,
    cells,
    gap: Math.min(2, width / spans.length / 8),
    trim: [...drawBranches(branches, width, point?.[0]), ...frames],
    keySpot: ([key]) => ({x: key * width, y: bottom + 14}),
    nodeSpot(node, [key]) {
      const held = spans.filter((span) => span.holders.some((holder) => holder.node === node));
      // The longer a prefix two keys share, the smaller is their exclusive or.
      const span = cheapest(held, ({from}) => ((from * 2 ** 31) ^ (key * 2 ** 31)));
      const row = span?.holders.findIndex((holder) => holder.node === node) ?? 0;
      return span && {x: width * (span.from + span.to) / 2, y: rowsY + (row + 0.5) * rowHeight};
    },
    bend: (from, to) => ({x: (from.x + to.x) / 2, y: Math.min(from.y, to.y) - Math.abs(from.x - to.x) / 4}),
    aside: ({x, y}, distance) => ({x, y: y - distance}),
  };
}
