// A list of what has changed while the page was open, so that a repair too quick to watch can still be read.

import {html, refresh} from './dom.js';
import {toneOf} from './health.js';
import {nodeText} from './roster.js';
import {card} from './widgets.js';

/** @typedef {import('./health.js').Health} Health */
/** @typedef {import('./roster.js').ClusterNode} ClusterNode */
/** @typedef {{tone: import('./widgets.js').Tone, text: string}} Change */

const mostEventsKept = 50;

/** @type {(Change & {time: Date})[]} */
let events = [];

/** @type {?{nodes: ClusterNode[], health: Health}} */
let last = null;

/**
 * @param {ClusterNode[]} before
 * @param {ClusterNode[]} after
 * @returns {Change[]}
 */
function memberChanges(before, after) {
  const gone = new Map(before.map((node) => [node.id, node]));
  /** @type {Change[]} */
  const changes = [];
  for (const node of after) {
    const wasUp = gone.get(node.id)?.up;
    gone.delete(node.id);
    if (wasUp === undefined) {
      changes.push({tone: 'accent', text: `${nodeText(node)} joined`});
    } else if (wasUp !== node.up) {
      changes.push({tone: node.up ? 'good' : 'bad', text: `${nodeText(node)} ${node.up ? 'came back' : 'went down'}`});
    }
  }
  gone.forEach((node) => changes.push({tone: 'plain', text: `${nodeText(node)} left`}));
  return changes;
}

/**
 * @param {ClusterNode[]} nodes
 * @param {Health} health
 */
function record(nodes, health) {
  const changes = last ? memberChanges(last.nodes, nodes) : [];
  if (health.state !== last?.health.state && (health.state !== 'down' || !last)) {
    changes.push({tone: toneOf(health), text: last ? health.title : `Page opened: ${health.title}`});
  }
  events = [...changes.reverse().map((change) => ({...change, time: new Date()})), ...events].slice(0, mostEventsKept);
  last = {nodes, health};
}

export function eventsCard() {
  const list = html('ol', {'class': 'event-list', 'tabindex': 0, 'aria-label': 'Events, newest first'});
  return {
    element: card('events', 'Events', html('span', {class: 'muted'}, 'As seen by this page'), list),

    /** @type {typeof record} */
    show(nodes, health) {
      record(nodes, health);
      refresh(list, events.map(({tone, text, time}) =>
        html('li', {class: tone}, html('span', {}, text), html('time', {}, time.toLocaleTimeString('en-GB')))));
    },
  };
}
