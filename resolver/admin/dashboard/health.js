// What the cluster's state means, in a sentence, and how far it has come in healing.

import {html} from './dom.js';
import {countOf} from './format.js';
import {icon} from './icons.js';
import {problemList} from './problems.js';

/** @typedef {import('./roster.js').ClusterNode} ClusterNode */
/** @typedef {Omit<import('./types.js').Cluster, 'nodes'> & {nodes: ClusterNode[]}} Cluster */

/**
 * @typedef {object} Health
 * @property {keyof typeof looks} state
 * @property {string} title
 * @property {string} detail
 */

/** @type {Record<string, [import('./widgets.js').Tone, import('./icons.js').IconName]>} */
const looks = {
  healthy: ['good', 'check'],
  settling: ['accent', 'repair'],
  down: ['bad', 'alert'],
  repairing: ['warning', 'repair'],
  healed: ['good', 'check'],
  short: ['warning', 'alert'],
  failing: ['bad', 'alert'],
  unknown: ['plain', 'repair'],
};

const healingSteps = [['down', 'Down'], ['repairing', 'Repairing'], ['healed', 'Healed']];

/** @param {number} count */
const copiesText = (count) => (count === 1 ? 'one copy' : `${count} copies`);

/**
 * @param {Cluster} cluster
 * @returns {Health}
 */
function assessOutage({nodes, replicas, settled, repair_after_seconds: repairAfter}) {
  const down = nodes.filter((node) => !node.up);
  const live = nodes.length - down.length;
  const who = down.length === 1 ? `Node ${down[0].number} is down` : `${down.length} nodes are down`;
  const wait = repairAfter - Math.min(...down.map((node) => node.silent_seconds ?? 0));
  if (live < replicas) {
    const detail = `With ${countOf(live, 'node')} up there is nowhere to rebuild ${copiesText(replicas)}.`;
    return {state: 'short', title: who, detail: `${detail} Bring a node back, or add one.`};
  }
  if (wait > 0) {
    const detail = `Queries are answered from the other copies. Repair starts in ${Math.ceil(wait)} s.`;
    return {state: 'down', title: who, detail};
  }
  if (!settled) {
    return {state: 'repairing', title: 'Repairing', detail: `${who}. The other nodes are rebuilding the lost copies.`};
  }
  const detail = `${who}, but every block has ${copiesText(replicas)} again, on the ${countOf(live, 'node')} left.`;
  return {state: 'healed', title: 'Healed', detail};
}

/**
 * @param {Cluster} cluster
 * @returns {Health}
 */
export function assess(cluster) {
  const {nodes, replicas, settled, problems} = cluster;
  // While nothing else is wrong, the news of an outage is how far it has healed.
  if (nodes.some((node) => !node.up) && problems.every(({kind}) => kind === 'member_down')) {
    return assessOutage(cluster);
  }
  if (problems.length > 0) {
    const detail = 'The cluster cannot put this right by itself.';
    return {state: 'failing', title: countOf(problems.length, 'problem'), detail};
  }
  const allUp = nodes.length === 1 ? 'One node is up' : `All ${nodes.length} nodes are up`;
  if (!settled) {
    return {state: 'settling', title: 'Settling', detail: `${allUp}, and copies or duties are on the move.`};
  }
  const copies = copiesText(Math.min(replicas, nodes.length));
  return {state: 'healthy', title: 'Healthy', detail: `${allUp}, and every block has ${copies}.`};
}

/** @param {Health} health */
export const toneOf = (health) => looks[health.state][0];

/**
 * @param {Health} health
 * @param {import('./types.js').Problem[]} problems
 */
export function healthBanner({state, title, detail}, problems = []) {
  const [tone, symbol] = looks[state];
  const reached = healingSteps.findIndex(([step]) => step === state);
  const steps = healingSteps.map(([, label], index) =>
    html('li', {'class': index <= reached && 'reached', 'aria-current': index === reached && 'step'}, label));
  return html('section', {'class': `health ${tone}`, 'data-state': state, 'aria-label': 'Health'},
      html('span', {class: 'health-symbol'}, icon(symbol)),
      html('div', {}, html('h2', {'aria-live': 'polite'}, title), html('p', {}, detail)),
      reached >= 0 && html('ol', {'class': 'steps', 'aria-label': 'Healing'}, steps),
      problems.length > 0 && problemList(problems));
}
