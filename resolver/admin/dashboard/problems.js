// What needs a person, as the cluster itself words it.

import {html} from './dom.js';
import {asSentence, withCommas} from './format.js';

/** @typedef {import('./types.js').Problem} Problem */

/** One loss can damage a thousand zones, which would push all else off the page. */
const mostShownOfAKind = 3;

/**
 * Commands come between backquotes.
 * @param {string} cure
 */
const withCommands = (cure) => cure.split('`').map((part, index) => (index % 2 === 1 ? html('code', {}, part) : part));

/** @param {Problem} problem */
function problemItem({kind, subject, cause, cure}) {
  return html('li', {'data-kind': kind},
      html('strong', {}, asSentence(kind.replaceAll('_', ' ')), ': ', subject), html('span', {}, ` – ${cause}.`),
      html('p', {}, withCommands(`${asSentence(cure)}.`)));
}

/** @param {Problem[]} problems In order of kind. */
export function problemList(problems) {
  const shown = problems.filter(({kind}, index) => problems[index - mostShownOfAKind]?.kind !== kind);
  const leftOut = problems.length - shown.length;
  const rest = `And ${withCommas(leftOut)} more of these kinds, which \`trihop status --json\` lists.`;
  return html('ul', {'class': 'problems', 'aria-label': 'Problems'},
      shown.map(problemItem), leftOut > 0 && html('li', {}, html('p', {}, withCommands(rest))));
}
