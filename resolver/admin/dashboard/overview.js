// The first view: health, live figures, the key space and the nodes, refreshed every second.

import {activityCards} from './activity.js';
import {getActivity, getCluster} from './api.js';
import {html, onChosen, refresh} from './dom.js';
import {eventsCard} from './events.js';
import {assess, healthBanner} from './health.js';
import {KeySpace} from './key_space.js';
import {poll} from './loading.js';
import {nodeTable} from './node_table.js';
import {ApiError} from './request.js';
import {enrol} from './roster.js';
import {card, notice} from './widgets.js';

class Overview {
  constructor() {
    /** @type {import('./roster.js').ClusterNode[]} */
    this.nodes = [];
    /** @type {?import('./types.js').Activity} */
    this.activity = null;
    /** @type {?string} */
    this.pinned = null;

    this.health = html('div', {}, healthBanner({state: 'unknown', title: 'Loading…', detail: 'Asking every node.'}));
    this.figures = html('div', {class: 'figures'});
    this.nodeCount = html('span', {class: 'muted'});
    this.table = html('div', {class: 'node-list'});
    this.keySpace = new KeySpace();
    this.events = eventsCard();
    this.element = html('div', {class: 'overview'},
        html('h1', {class: 'unseen'}, 'Overview'), this.health, this.figures,
        html('div', {class: 'cluster'}, this.keySpace.element,
            html('div', {class: 'side'}, card('nodes', 'Nodes', this.nodeCount, this.table), this.events.element)));

    onChosen(this.figures, 'click', 'data-name', (name) => name && this.keySpace.traceBox.trace(name));
    onChosen(this.element, 'pointerover', 'data-node', (id) => this.keySpace.pickOut(id ?? this.pinned));
    onChosen(this.element, 'click', 'data-node', (id) => id && this.pin(id));
  }

  /** @param {string} id */
  pin(id) {
    this.pinned = id === this.pinned ? null : id;
    this.keySpace.pickOut(this.pinned);
    this.drawTable();
  }

  drawTable() {
    refresh(this.table, nodeTable(this.nodes, this.activity, this.pinned));
  }

  /** @param {import('./types.js').Cluster | ApiError} cluster */
  showCluster(cluster) {
    this.element.classList.toggle('stale', cluster instanceof ApiError);
    if (cluster instanceof ApiError) {
      const detail = `${cluster.message.replace(/\.?$/, '.')} Retrying; what is shown below may be out of date.`;
      refresh(this.health, healthBanner({state: 'unknown', title: 'No news of the cluster', detail}));
      return;
    }
    this.nodes = cluster.nodes.map(enrol);
    const health = assess({...cluster, nodes: this.nodes});
    refresh(this.health, healthBanner(health, cluster.problems));
    refresh(this.nodeCount, `${this.nodes.filter((node) => node.up).length} of ${this.nodes.length} up`);
    this.drawTable();
    this.keySpace.show(cluster, this.nodes);
    this.events.show(this.nodes, health);
  }

  /** @param {import('./types.js').Activity | ApiError} activity */
  showActivity(activity) {
    if (!(activity instanceof ApiError)) {
      this.activity = activity;
      refresh(this.figures, activityCards(activity.cluster));
    } else if (activity.status !== 0) {
      refresh(this.figures, notice('warning', `There are no live figures. ${activity.message}`));
    }
  }
}

export function overview() {
  const view = new Overview();
  poll(view.element, getCluster, (cluster) => view.showCluster(cluster));
  poll(view.element, getActivity, (activity) => view.showActivity(activity));
  return view.element;
}
