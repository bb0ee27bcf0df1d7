import {html} from './dom.js';
import {withCommas} from './format.js';
import {recordCells, recordHeadings} from './records.js';
import {notice, pill, placeholder} from './widgets.js';

/**
 * The records that differ between two versions, each old one next to what replaced it.
 * @param {import('./types.js').Difference} difference
 * @param {string} zone
 * @param {number} from
 * @param {number} to
 */
export function differenceView({removed, added, truncated}, zone, from, to) {
  const changes = [
    ...removed.map((record) => ({record, kind: 'removed'})),
    ...added.map((record) => ({record, kind: 'added'})),
  ];
  if (changes.length === 0) {
    return placeholder('check', 'No difference', 'These versions have the same records.');
  }
  /** @param {(typeof changes)[0]} change */
  const placeOf = ({record}) => `${record.name.split('.').reverse().join(' ')} ${record.type}`;
  changes.sort((a, b) => placeOf(a).localeCompare(placeOf(b), 'en', {numeric: true}));
  const rows = changes.map(({record, kind}) => html('tr', {class: kind},
      recordCells(record, zone).map((cell) => html('td', {}, cell)),
      html('td', {class: 'unseen'}, kind)));
  const headings = recordHeadings.map((text) => html('th', {scope: 'col'}, text));
  return [
    html('p', {class: 'difference-summary', role: 'status'}, `From version ${from} to ${to}`,
        pill(`${withCommas(added.length)} added`, 'good'), pill(`${withCommas(removed.length)} removed`, 'bad')),
    truncated && notice('warning', 'More records differ than are shown. Export both versions to compare them in full.'),
    html('table', {class: 'record-table difference'},
        html('thead', {}, html('tr', {}, headings)), html('tbody', {}, rows)),
  ];
}
