import {html, refresh} from './dom.js';
import {withCommas} from './format.js';
import {button} from './widgets.js';

export const pageSize = 50;

/** Previous and Next, over a list whose pages each give the cursor of the one after. */
export class Pager {
  /** @param {() => void} load Fetches the page at `cursor`, and passes it to show(). */
  constructor(load) {
    /** @type {{cursor: ?string, before: number}[]} */
    this.trail = [];
    this.reset();
    this.following = this.trail[0];
    this.summary = html('span', {class: 'muted', role: 'status'});
    this.previous = button('Previous', () => this.turn(this.trail.slice(0, -1), load), {disabled: true});
    this.next = button('Next', () => this.turn([...this.trail, this.following], load), {disabled: true});
    this.element = html('div', {class: 'pager'}, this.summary, this.previous, this.next);
  }

  get cursor() {
    return this.trail[this.trail.length - 1].cursor;
  }

  reset() {
    this.trail = [{cursor: null, before: 0}];
  }

  /**
   * @param {Pager['trail']} trail
   * @param {() => void} load
   */
  turn(trail, load) {
    // A second click may come before the page has.
    if (trail.length > 0 && trail.at(-1) !== trail.at(-2)) {
      this.trail = trail;
      load();
    }
  }

  /**
   * @param {number} count On this page.
   * @param {?string} next
   * @param {number} [total]
   */
  show(count, next, total) {
    const {before} = this.trail[this.trail.length - 1];
    const all = total ?? (next === null ? before + count : null);
    const range = `${withCommas(before + 1)}–${withCommas(before + count)}`;
    this.following = {cursor: next, before: before + count};
    this.previous.disabled = this.trail.length === 1;
    this.next.disabled = next === null;
    this.element.hidden = count === 0 && this.trail.length === 1;
    refresh(this.summary, count > 0 && `${range} of ${all === null ? 'more' : withCommas(all)}`);
  }
}
