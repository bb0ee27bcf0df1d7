import {html} from './dom.js';
import {countOf, durationText, percentText, rateText, sizeText, withCommas} from './format.js';
import {addressText, nodeBadge} from './roster.js';
import {meter, pill} from './widgets.js';

/** @typedef {import('./roster.js').ClusterNode} ClusterNode */

/** @param {ClusterNode} node */
function statePill(node) {
  if (!node.up) {
    return pill(`Down ${durationText(node.silent_seconds ?? 0)}`, 'bad');
  }
  if (node.disk_error) {
    return pill('Disk error', 'bad');
  }
  if (node.leaving) {
    return pill('Leaving', 'warning');
  }
  if (node.repair_backlog) {
    return pill(`Moving ${withCommas(node.repair_backlog)}`, 'warning');
  }
  return node.settled ? pill('Up', 'good') : pill('Settling', 'accent');
}

/** @param {ClusterNode} node */
function rolesText(node) {
  const weight = node.weight !== 1 && `weight ${Number(node.weight.toFixed(3))}`;
  return [node.self && node.address && 'this node', node.keeper && 'keeper', weight].filter(Boolean).join(' · ');
}

/** @param {ClusterNode} node */
function shareCell({up, share, bytes = 0, blocks = 0, utilisation}) {
  const detail = utilisation === undefined ? sizeText(bytes) : `${percentText(utilisation)} full`;
  return html('td', {title: up && `${sizeText(bytes)} in ${countOf(blocks, 'block')}`},
      up ? html('div', {class: 'share'}, percentText(share, share < 0.1 ? 1 : 0), html('small', {}, detail)) : '–');
}

/**
 * @param {ClusterNode[]} nodes
 * @param {?import('./types.js').Activity} activity
 * @param {?string} pinned The id of the node that the user has picked out.
 */
export function nodeTable(nodes, activity, pinned) {
  const rates = new Map(activity?.members.map((member) => [member.id, member.queries_per_second]));
  const greatestShare = Math.max(...nodes.map((node) => node.share)) || 1;
  // In a long list, those that are down would be out of sight.
  const listed = nodes.length > 8 ? [...nodes].sort((a, b) => Number(a.up) - Number(b.up)) : nodes;
  const rows = listed.map((node) => {
    const rate = rates.get(node.id);
    const share = shareCell(node);
    share.append(node.up ? meter(node.share / greatestShare) : '');
    return html('tr', {'data-node': node.id, 'style': {'--node': node.colour}},
        html('th', {scope: 'row'},
            html('button', {'type': 'button', 'class': 'node-name', 'aria-pressed': String(node.id === pinned)},
                nodeBadge(node), html('span', {}, addressText(node), html('small', {}, rolesText(node))))),
        html('td', {}, statePill(node)),
        share,
        html('td', {}, node.up && typeof rate === 'number' ? rateText(rate) : '–'));
  });
  const headings = ['Node', 'State', 'Share', 'Queries/s'].map((text) => html('th', {scope: 'col'}, text));
  return html('table', {class: 'node-table'}, html('thead', {}, html('tr', {}, headings)), html('tbody', {}, rows));
}
