// A zone's kept versions, the difference between any two, and rollback.

import {diffVersions, listVersions, rollBack} from './api.js';
import {openDialog} from './dialog.js';
import {differenceView} from './difference.js';
import {fill, html, onChosen, refresh} from './dom.js';
import {countOf, dateText, nameText} from './format.js';
import {Slot} from './loading.js';
import {goTo, zoneLink} from './places.js';
import {button, pill, placeholder, toast} from './widgets.js';

/** @typedef {import('./types.js').Version} Version */

/** @param {Version} target */
function confirmRollback({zone, version, records}) {
  openDialog({
    title: `Roll back to version ${version}?`,
    content: html('p', {}, `${nameText(zone)} gets a new version with the ${countOf(records, 'record')} of version ` +
        `${version}, and every node serves it at once. The present version stays in the history.`),
    action: 'Roll back',
    isDestructive: true,
    async submit() {
      const {zones: [report], warnings} = await rollBack(zone, version);
      toast(report.outcome === 'unchanged' ? 'Nothing changed' : `Rolled back to version ${version}`);
      warnings.forEach((warning) => toast(warning, 'alert'));
      goTo(zoneLink(zone, 'history'));
    },
  });
}

/**
 * @param {Version[]} versions
 * @param {Version} chosen
 */
function versionItems(versions, chosen) {
  return versions.map((entry, index) => html('li', {},
      html('button', {'type': 'button', 'data-index': String(index), 'aria-pressed': String(entry === chosen)},
          html('strong', {}, `Version ${entry.version}`), pill(entry.cause), index === 0 && pill('current', 'good'),
          html('small', {}, `${dateText(entry.time)} · serial ${entry.serial}`))));
}

/**
 * @param {Version[]} versions Newest first.
 * @param {boolean} mayRollBack
 */
function drawHistory(versions, mayRollBack) {
  const list = html('ol', {'class': 'card versions', 'aria-label': 'Versions'});
  const toolbar = html('div', {class: 'toolbar'});
  const slot = new Slot();

  /** @param {number} index */
  function choose(index) {
    const chosen = versions[index];
    const {zone, version} = chosen;
    const others = versions.filter((other) => other !== chosen);
    const base = html('select', {change: compare}, others.map((other) =>
      html('option', {value: other.version, selected: other === versions[index + 1]}, `version ${other.version}`)));

    function compare() {
      const ends = [Number(base.value), version];
      const [from, to] = [Math.min(...ends), Math.max(...ends)];
      slot.load(() => diffVersions(zone, from, to), (difference) => differenceView(difference, zone, from, to));
    }

    refresh(list, versionItems(versions, chosen));
    fill(toolbar, html('label', {class: 'compare'}, html('strong', {}, `Version ${version}`), ' compared with ', base),
        mayRollBack && index > 0 && button('Roll back to this', () => confirmRollback(chosen), {icon: 'undo'}));
    compare();
  }

  if (versions.length === 1) {
    refresh(list, versionItems(versions, versions[0]));
    const explanation = 'Once the zone changes, the difference shows here, and you can roll it back.';
    return [list, html('div', {class: 'card'}, placeholder('undo', 'Only one version so far', explanation))];
  }
  onChosen(list, 'click', 'data-index', (index) => index && choose(Number(index)));
  choose(0);
  return [list, html('div', {class: 'card list'}, toolbar, slot.element)];
}

/**
 * @param {string} zone
 * @param {boolean} mayRollBack
 */
export function historyTab(zone, mayRollBack) {
  const slot = new Slot('history');
  slot.load(() => listVersions(zone), ({versions}) => drawHistory(versions, mayRollBack));
  return slot.element;
}
