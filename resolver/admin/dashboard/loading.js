// Fetching for a view: once, or over and over, with the waiting and failing states that go with it.

import {fill, html} from './dom.js';
import {ApiError} from './request.js';
import {button, placeholder} from './widgets.js';

const pollInterval = 1000;

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * A call's result or its ApiError. Anything else that it throws is a bug, and goes on to the console.
 * @template T
 * @param {Promise<T>} call
 * @returns {Promise<T | ApiError>}
 */
export function outcomeOf(call) {
  return call.catch((error) => {
    if (error instanceof ApiError) {
      return error;
    }
    throw error;
  });
}

/**
 * Calls once a second, for as long as `owner` is in the page. A hidden tab costs the cluster nothing.
 * @template T
 * @param {Element} owner
 * @param {() => Promise<T>} call
 * @param {(outcome: T | ApiError) => void} show
 */
export async function poll(owner, call, show) {
  do {
    const interval = pause(pollInterval);
    if (!document.hidden) {
      show(await outcomeOf(call()));
    }
    await interval;
  } while (owner.isConnected);
}

/** A part of the page that shows the result of the latest call made for it. */
export class Slot {
  /** @param {string} className */
  constructor(className = '') {
    this.element = html('div', {class: `slot ${className}`, tabindex: -1},
        html('p', {class: 'placeholder waiting'}, 'Loading…'));
    this.latest = 0;
  }

  /**
   * The old content stays until the new is ready. A failure that may pass is tried again without being asked.
   * @template T
   * @param {(isWanted: () => boolean) => Promise<T>} call
   * @param {(result: T) => import('./dom.js').Child} draw
   */
  async load(call, draw) {
    const turn = ++this.latest;
    const isWanted = () => turn === this.latest && this.element.isConnected;
    this.element.setAttribute('aria-busy', 'true');
    const outcome = await outcomeOf(call(isWanted));
    if (!isWanted()) {
      return;
    }
    this.element.removeAttribute('aria-busy');
    // A control that is about to be replaced would send the keyboard back to the top of the page.
    if (this.element.contains(document.activeElement)) {
      this.element.focus({preventScroll: true});
    }
    if (!(outcome instanceof ApiError)) {
      fill(this.element, draw(outcome));
    } else if (outcome.isPassing) {
      fill(this.element, placeholder('alert', outcome.message, 'Retrying…'));
      setTimeout(() => isWanted() && this.load(call, draw), pollInterval);
    } else {
      const retry = button('Try again', () => this.load(call, draw));
      fill(this.element, placeholder('alert', 'This could not be loaded', outcome.message, retry));
    }
  }
}
