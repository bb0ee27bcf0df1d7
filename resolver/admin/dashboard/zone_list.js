import {listZones} from './api.js';
import {html} from './dom.js';
import {dateText, nameText, withCommas} from './format.js';
import {openImportDialog} from './import_dialog.js';
import {Slot} from './loading.js';
import {Pager, pageSize} from './pager.js';
import {zoneLink} from './places.js';
import {button, pill, placeholder, searchBox, table} from './widgets.js';

/** @typedef {import('./types.js').Version} Version */

/** @param {Version} zone */
export const zonePills = ({dnssec, secondary}) =>
  [dnssec && pill(`Signed, ${dnssec}`, 'good'), secondary && pill('Secondary', 'accent')];

/** @param {Version[]} zones */
function zoneTable(zones) {
  return table('zone-table', ['Zone', 'Records', 'Serial', 'Version', 'Changed'], zones.map((zone) => [
    [html('a', {href: zoneLink(zone.zone)}, nameText(zone.zone)), zonePills(zone)],
    withCommas(zone.records),
    zone.serial,
    zone.version,
    dateText(zone.time),
  ]));
}

/** @param {import('./types.js').Rights} rights */
export function zoneList(rights) {
  let search = '';
  const slot = new Slot();
  const pager = new Pager(load);

  function load() {
    slot.load(() => listZones({search, limit: pageSize, cursor: pager.cursor}), ({zones, next, total}) => {
      pager.show(zones.length, next, total);
      if (zones.length > 0) {
        return zoneTable(zones);
      }
      return search ? placeholder('search', 'No zone matches', `No zone's name contains “${search}”.`) :
                      placeholder('zone', 'No zones yet', 'Import a zone file, and every node will serve it.');
    });
  }

  load();
  const searching = searchBox('Search zones', (text) => {
    search = text;
    pager.reset();
    load();
  });
  return [
    html('div', {class: 'page-head'}, html('h1', {}, 'Zones'),
        !rights.read_only && button('Import a zone', () => openImportDialog(), {icon: 'upload', kind: 'primary'})),
    html('div', {class: 'card list'}, html('div', {class: 'toolbar'}, searching), slot.element, pager.element),
  ];
}
