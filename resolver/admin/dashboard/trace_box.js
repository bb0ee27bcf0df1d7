// The box that takes a name, and its route in words. key_route.js draws the same route.

import {traceName} from './api.js';
import {fill, html, refresh} from './dom.js';
import {countOf, nameText} from './format.js';
import {icon} from './icons.js';
import {outcomeOf} from './loading.js';
import {ApiError} from './request.js';
import {addressText, nodeBadge} from './roster.js';
import {notice, verbatim} from './widgets.js';

/** @typedef {import('./roster.js').ClusterNode} ClusterNode */
/** @typedef {import('./types.js').Trace} Trace */

/**
 * A node that came back empty shares its address with its former self, so the live one is preferred.
 * @param {ClusterNode[]} nodes
 * @param {?string} address
 */
export function nodeAt(nodes, address) {
  const found = nodes.filter((node) => node.address === address);
  return found.find((node) => node.up) ?? found.at(0);
}

/**
 * @param {Trace} trace
 * @param {ClusterNode[]} nodes
 */
function describe(trace, nodes) {
  /** @param {?string} address */
  const chip = (address) => {
    const node = nodeAt(nodes, address);
    return html('span', {'class': 'chip', 'data-node': node?.id}, node && nodeBadge(node), addressText({address}));
  };
  const home = trace.zone ? `is in a bucket of ${nameText(trace.zone)}` :
                            'is not hosted; its cached answers have a home';
  return [
    html('p', {}, html('strong', {}, nameText(trace.name)), ` ${home}, at key `, html('code', {}, trace.key), '.'),
    html('dl', {},
        html('dt', {}, countOf(trace.hops, 'hop')),
        html('dd', {class: 'path'}, trace.path.map((address, hop) => [hop > 0 && icon('arrow'), chip(address)]),
            trace.hops === 0 && html('span', {class: 'muted'}, 'holds the key itself'),
            !!trace.failed_tries &&
                html('span', {class: 'muted'}, `${countOf(trace.failed_tries, 'node')} asked in vain`)),
        html('dt', {}, 'Held by'),
        html('dd', {class: 'holders'}, trace.holders.map(chip))),
  ];
}

export class TraceBox {
  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    /** @type {?Trace} */
    this.route = null;
    /** @type {HTMLInputElement} */
    this.input = html('input', {
      'type': 'search',
      'aria-label': 'Name to trace',
      'placeholder': 'Trace a name, such as www.example.com',
      'required': true,
      'input': () => this.input.value === '' && this.settle(null),
      ...verbatim,
    });
    /** @param {Event} event */
    const submit = (event) => {
      event.preventDefault();
      this.trace(this.input.value);
    };
    this.form = html('form', {class: 'trace-form', submit},
        html('div', {class: 'search'}, icon('search'), this.input),
        html('button', {type: 'submit', class: 'button primary'}, 'Trace'));
    this.result = html('div', {class: 'trace-result', role: 'status'});
  }

  /** @param {string} name */
  async trace(name) {
    this.input.value = name;
    const outcome = await outcomeOf(traceName(name.trim()));
    if (this.input.value === name) {
      this.settle(outcome);
      this.result.scrollIntoView({block: 'nearest'});
    }
  }

  /** @param {Trace | ApiError | null} outcome */
  settle(outcome) {
    this.route = outcome instanceof ApiError ? null : outcome;
    fill(this.result, outcome instanceof ApiError && notice('bad', outcome.message));
    this.onChange();
  }

  /** @param {ClusterNode[]} nodes */
  draw(nodes) {
    if (this.route) {
      refresh(this.result, ...describe(this.route, nodes));
    }
  }
}
