// A zone's records, a page at a time, with search.

import {listRecords} from './api.js';
import {fill, html} from './dom.js';
import {percentText, relativeName} from './format.js';
import {Slot} from './loading.js';
import {Pager, pageSize} from './pager.js';
import {commonTypes, confirmRecordDeletion, openRecordDialog} from './record_dialog.js';
import {button, iconButton, placeholder, searchBox, table} from './widgets.js';

/** @typedef {import('./types.js').DnsRecord} DnsRecord */

const filterTypes = [...commonTypes, 'DNSKEY', 'NSEC', 'NSEC3', 'RRSIG', 'SOA'].sort();

export const recordHeadings = ['Name', 'Type', 'TTL', 'Data'];

/**
 * @param {DnsRecord} record
 * @param {string} zone
 */
export const recordCells = ({name, type, ttl, data}, zone) =>
  [relativeName(name, zone), html('span', {class: 'type'}, type), ttl, data];

class RecordBrowser {
  /**
   * @param {string} zone
   * @param {boolean} mayEdit
   * @param {() => void} onEdited
   */
  constructor(zone, mayEdit, onEdited) {
    this.zone = zone;
    this.mayEdit = mayEdit;
    this.filter = {search: '', type: ''};
    this.slot = new Slot();
    this.pager = new Pager(() => this.load());
    // A cursor belongs to one version, so an edit starts again from the first page.
    this.afterEdit = () => {
      this.narrow({});
      onEdited();
    };
    /** @type {HTMLSelectElement} */
    const types = html('select', {'aria-label': 'Type', 'change': () => this.narrow({type: types.value})},
        html('option', {value: ''}, 'All types'), filterTypes.map((type) => html('option', {}, type)));
    const add = () => openRecordDialog(zone, null, this.afterEdit);
    this.element = html('div', {class: 'card list'},
        html('div', {class: 'toolbar'}, searchBox('Search names and data', (search) => this.narrow({search})), types,
            mayEdit && button('Add record', add, {icon: 'plus', kind: 'primary'})),
        this.slot.element, this.pager.element);
  }

  /** @param {{search?: string, type?: string}} change */
  narrow(change) {
    Object.assign(this.filter, change);
    this.pager.reset();
    this.load();
  }

  /**
   * One call searches only so far into a large zone, so this goes on until there is something to show.
   * @param {() => boolean} isWanted
   * @returns {Promise<import('./types.js').RecordPage>}
   */
  async findPage(isWanted) {
    const query = {...this.filter, limit: pageSize};
    let page = await listRecords(this.zone, {...query, cursor: this.pager.cursor});
    while (page.records.length === 0 && page.next !== null && isWanted()) {
      fill(this.slot.element, placeholder('search', 'Searching…', `${percentText(page.searched)} of the zone so far.`));
      page = await listRecords(this.zone, {...query, cursor: page.next});
    }
    return page;
  }

  load() {
    this.slot.load((isWanted) => this.findPage(isWanted), ({records, next, total}) => {
      this.pager.show(records.length, next, this.filter.search || this.filter.type ? undefined : total);
      if (records.length === 0) {
        const title = this.pager.cursor ? 'No more records match' : 'No record matches';
        return placeholder('search', title, 'Try other text, or another type.');
      }
      return this.drawTable(records);
    });
  }

  /** @param {DnsRecord[]} records */
  drawTable(records) {
    if (!this.mayEdit) {
      return table('record-table', recordHeadings, records.map((record) => recordCells(record, this.zone)));
    }
    return table('record-table', [...recordHeadings, 'Actions'],
        records.map((record) => [...recordCells(record, this.zone), this.actions(record)]));
  }

  /** @param {DnsRecord} record */
  actions(record) {
    const what = `${relativeName(record.name, this.zone)} ${record.type}`;
    return [
      iconButton('edit', `Edit ${what}`, () => openRecordDialog(this.zone, record, this.afterEdit)),
      record.type !== 'SOA' &&
          iconButton('trash', `Delete ${what}`, () => confirmRecordDeletion(this.zone, record, this.afterEdit)),
    ];
  }
}

/** @param {ConstructorParameters<typeof RecordBrowser>} settings */
export function recordsTab(...settings) {
  const browser = new RecordBrowser(...settings);
  browser.load();
  return browser.element;
}
