// Gives each member a number and a colour, which it keeps for as long as the page is open.

import {html} from './dom.js';

/** @typedef {import('./types.js').Member & {number: number, colour: string}} ClusterNode */

/** Neighbours in the list are far apart on the wheel, and none is the red that means a fault. */
const hues = [268, 178, 72, 335, 132, 228, 302, 48, 203, 105];

/** For each round of the hues. */
const lightnesses = [0.76, 0.66, 0.85, 0.71, 0.8];

/** @type {Map<string, number>} */
const indexes = new Map();

/**
 * @param {import('./types.js').Member} member
 * @returns {ClusterNode}
 */
export function enrol(member) {
  const index = indexes.get(member.id) ?? indexes.size;
  indexes.set(member.id, index);
  const round = Math.floor(index / hues.length);
  const hue = hues[index % hues.length] + 4 * (round % lightnesses.length);
  return {...member, number: index + 1, colour: `oklch(${lightnesses[round % lightnesses.length]} 0.125 ${hue})`};
}

/** @param {{address: ?string}} node */
export const addressText = ({address}) => address ?? 'This node';

/** @param {ClusterNode} node */
export const nodeText = (node) => `Node ${node.number}${node.address ? ` (${node.address})` : ''}`;

/** @param {ClusterNode} node */
export function nodeBadge(node) {
  return html('span', {class: `node-badge ${node.up ? '' : 'down'}`, style: {'--node': node.colour}}, node.number);
}
