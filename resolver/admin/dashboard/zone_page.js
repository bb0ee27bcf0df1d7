// One zone: its heading and actions, above its records or its history.

import {deleteZone, exportZone, getZone} from './api.js';
import {openDialog} from './dialog.js';
import {fill, html} from './dom.js';
import {countOf, dateText, nameText} from './format.js';
import {historyTab} from './history.js';
import {openImportDialog} from './import_dialog.js';
import {outcomeOf, Slot} from './loading.js';
import {goTo, zoneLink, zonesLink} from './places.js';
import {recordsTab} from './records.js';
import {ApiError} from './request.js';
import {button, notice, placeholder, toast} from './widgets.js';
import {zonePills} from './zone_list.js';

/** @typedef {import('./types.js').Rights} Rights */
/** @typedef {import('./types.js').Version} Version */

/** @param {string} zone */
async function download(zone) {
  const file = await outcomeOf(exportZone(zone));
  if (file instanceof ApiError) {
    toast(file.message, 'alert');
    return;
  }
  const href = URL.createObjectURL(file);
  html('a', {href, download: zone === '.' ? 'root.zone' : `${zone}zone`}).click();
  URL.revokeObjectURL(href);
}

/** @param {Version} version */
function confirmDeletion({zone, records}) {
  openDialog({
    title: `Delete ${nameText(zone)}?`,
    content: html('p', {},
        `Its ${countOf(records, 'record')} and its history go from every node. This cannot be undone.`),
    action: 'Delete zone',
    isDestructive: true,
    async submit() {
      await deleteZone(zone);
      toast(`Deleted ${nameText(zone)}`);
      goTo(zonesLink);
    },
  });
}

/**
 * @param {Version} version
 * @param {Rights} rights
 */
function heading(version, rights) {
  const {zone} = version;
  const facts = [countOf(version.records, 'record'), `serial ${version.serial}`, `version ${version.version}`,
    `changed ${dateText(version.time)}`];
  return [
    html('div', {},
        html('h1', {}, !rights.zone && [html('a', {href: zonesLink}, 'Zones'), html('span', {class: 'slash'}, ' / ')],
            nameText(zone), zonePills(version)),
        html('p', {class: 'muted'}, facts.join(' · '))),
    html('div', {class: 'actions'},
        button('Export', () => download(zone), {icon: 'download'}),
        !rights.read_only && !version.secondary && button('Import', () => openImportDialog(zone), {icon: 'upload'}),
        !rights.read_only && !rights.zone && !version.secondary &&
          button('Delete', () => confirmDeletion(version), {icon: 'trash'})),
  ];
}

/**
 * @param {Version} version
 * @param {string} tab
 * @param {Rights} rights
 */
function drawZone(version, tab, rights) {
  const {zone, secondary, dnssec} = version;
  const head = html('div', {class: 'page-head'}, ...heading(version, rights));
  const onEdited = async () => {
    const latest = await outcomeOf(getZone(zone));
    if (!(latest instanceof ApiError)) {
      fill(head, ...heading(latest, rights));
    }
  };
  const mayReplace = !rights.read_only && !secondary;
  const restriction = secondary ? 'This zone follows an outside primary, and is changed there.' :
                                  dnssec && 'This zone is signed, so it changes only by import.';
  const isHistory = tab === 'history';
  return [
    head,
    html('nav', {'class': 'tabs', 'aria-label': 'Zone'},
        html('a', {'href': zoneLink(zone), 'aria-current': !isHistory && 'page'}, 'Records'),
        html('a', {'href': zoneLink(zone, 'history'), 'aria-current': isHistory && 'page'}, 'History')),
    restriction && !rights.read_only && notice('plain', restriction),
    isHistory ? historyTab(zone, mayReplace) : recordsTab(zone, mayReplace && !dnssec, onEdited),
  ];
}

/**
 * @param {string} zone
 * @param {string} tab
 * @param {Rights} rights
 */
export function zonePage(zone, tab, rights) {
  const slot = new Slot('zone-page');
  const find = () => getZone(zone).catch((error) => (error.status === 404 ? null : Promise.reject(error)));
  slot.load(find, (version) => {
    if (version) {
      return drawZone(version, tab, rights);
    }
    return placeholder('zone', 'No such zone', `This cluster does not host ${nameText(zone)}.`,
        !rights.read_only && button('Import it', () => openImportDialog(zone), {icon: 'upload', kind: 'primary'}));
  });
  return slot.element;
}
