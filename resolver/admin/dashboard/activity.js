// The cluster's live figures: query rate, hit rate and hottest names.

import {chart, roundUp} from './chart.js';
import {html} from './dom.js';
import {latencyText, nameText, percentText, rateText} from './format.js';
import {card, meter} from './widgets.js';

/** @typedef {import('./types.js').Figures} Figures */

/**
 * @param {string} value
 * @param {string} unit
 */
const headline = (value, unit) => html('p', {class: 'headline'}, html('strong', {}, value), ' ', unit);

/** @param {Figures} figures */
function rateCard({queries_per_second: rate, rcodes, history}) {
  const failures = rcodes.SERVFAIL ?? 0;
  const verdict = failures > 0 ? html('span', {class: 'pill bad'}, `${rateText(failures)}/s SERVFAIL`) :
                                 html('span', {class: 'muted'}, rate > 0 ? 'No failures' : 'No queries');
  return card('rate', 'Query rate', verdict, headline(rateText(rate), 'a second, on all nodes'),
      chart(history.queries_per_second, roundUp(Math.max(...history.queries_per_second)), rateText));
}

/** @param {Figures} figures */
function hitCard({hit_rate: hitRate, mean_latency_ms: latency, history}) {
  const aside = latency !== null && html('span', {class: 'muted'}, `${latencyText(latency)} an answer`);
  return card('hits', 'Hit rate', aside,
      headline(hitRate === null ? '–' : percentText(hitRate, 1), 'answered from memory'),
      chart(history.hit_rate, 1, percentText));
}

/** @param {Figures} figures */
function hottestCard({hottest}) {
  const items = hottest.map(({name, queries_per_second: rate}) => html('li', {},
      html('button', {'type': 'button', 'data-name': name, 'title': `Trace ${nameText(name)}`},
          html('span', {class: 'hot-name'}, nameText(name)),
          meter(rate / (hottest[0].queries_per_second || 1)),
          html('span', {}, `${rateText(rate)}/s`))));
  return card('hottest', 'Hottest names', items.length > 0 && html('span', {class: 'muted'}, 'Pick one to trace it'),
      items.length > 0 ? html('ol', {}, items) : html('p', {class: 'placeholder'}, 'No name is being asked for.'));
}

/** @param {Figures} figures */
export const activityCards = (figures) => [rateCard(figures), hitCard(figures), hottestCard(figures)];
