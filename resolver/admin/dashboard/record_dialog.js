// The forms that add, change and delete one record.

import {editRecords, listRecords} from './api.js';
import {openDialog} from './dialog.js';
import {html} from './dom.js';
import {nameText, relativeName} from './format.js';
import {ApiError} from './request.js';
import {field, toast, verbatim} from './widgets.js';

/** @typedef {import('./types.js').DnsRecord} DnsRecord */

/** @type {Record<string, string>} */
const examples = {
  A: '192.0.2.1',
  AAAA: '2001:db8::1',
  CAA: '0 issue "ca.example.net"',
  CNAME: 'target.example.net.',
  DS: 'key-tag algorithm digest-type digest',
  HTTPS: '1 . alpn=h2',
  MX: '10 mail',
  NS: 'ns1.example.net.',
  PTR: 'host.example.net.',
  SRV: 'priority weight port target',
  SSHFP: 'algorithm digest-type fingerprint',
  TLSA: 'usage selector matching-type data',
  TXT: '"some text"',
};

export const commonTypes = Object.keys(examples);

/** RFC 2181 section 8. */
const greatestTtl = 2 ** 31 - 1;

/** The most that the API gives in one page. */
const mostRecordsChecked = 1000;

/**
 * @param {string} zone
 * @param {import('./types.js').Edit} edit
 * @param {string} done
 */
async function apply(zone, edit, done) {
  const {added, removed, serial} = await editRecords(zone, edit).catch((error) => {
    // The API says which of its lists and records is at fault, and a form has only one.
    error.message = error.message.replace(/^'\w+' is wrong: record 1: /, '');
    throw error;
  });
  if (added + removed === 0) {
    toast('Nothing changed', 'alert');
  } else {
    toast(`${done}. The serial is now ${serial}.`);
  }
}

/**
 * The zone's present version, provided that it still has the record. Changes to other records do not get in the way.
 * @param {string} zone
 * @param {DnsRecord} record
 */
async function versionThatHas(zone, {name, type, data}) {
  const {records, version, next} = await listRecords(zone, {name, type, limit: mostRecordsChecked});
  if (next === null && !records.some((present) => present.data === data)) {
    throw new ApiError(409, 'Someone has changed or deleted this record since it was listed. Reload the page to see.');
  }
  return version;
}

/**
 * A new SOA record is refused unless its serial, the third field, is higher.
 * @param {DnsRecord} record
 */
function dataToEdit({type, data}) {
  const raiseSerial = () => data.split(' ').map((part, index) => (index === 2 ? (Number(part) + 1) % 2 ** 32 : part));
  return type === 'SOA' ? raiseSerial().join(' ') : data;
}

/** @type {(record: DnsRecord) => Partial<DnsRecord>} */
const withoutTtl = ({name, type, data}) => ({name, type, data});

/**
 * @param {string} zone
 * @param {?DnsRecord} old Null to add a record.
 * @param {() => void} onDone
 */
export function openRecordDialog(zone, old, onDone) {
  const text = {required: true, ...verbatim};
  const name = html('input', {name: 'name', value: old && relativeName(old.name, zone), autofocus: !old, ...text});
  const type = html('input', {name: 'type', value: old?.type, list: 'record-types', placeholder: 'A', ...text});
  const ttl = html('input',
      {name: 'ttl', value: old?.ttl, type: 'number', min: 0, max: greatestTtl, placeholder: 'Auto'});
  const data = html('textarea', {name: 'data', rows: 3, autofocus: Boolean(old), placeholder: examples.A, ...text},
      old && dataToEdit(old));
  type.addEventListener('input', () => data.setAttribute('placeholder', examples[type.value.toUpperCase()] ?? ''));

  async function submit() {
    const add = [{
      name: name.value.trim(),
      type: type.value.trim().toUpperCase(),
      data: data.value.trim(),
      ttl: ttl.value === '' ? undefined : ttl.valueAsNumber,
    }];
    const removal = old && {remove: [withoutTtl(old)], expected_version: await versionThatHas(zone, old)};
    await apply(zone, {add, ...removal}, old ? 'Record saved' : 'Record added');
    onDone();
  }

  openDialog({
    title: old ? 'Edit record' : 'Add a record',
    content: [
      field('Name', name, `Within ${nameText(zone)}, unless it ends in a dot. @ is the zone itself.`),
      html('div', {class: 'field-pair'},
          field('Type', type), field('TTL in seconds', ttl, 'For all the name\'s records of this type.')),
      field('Data', data, 'As in a zone file.'),
      html('datalist', {id: 'record-types'}, commonTypes.map((value) => html('option', {value}))),
    ],
    action: old ? 'Save' : 'Add',
    submit,
  });
}

/**
 * @param {string} zone
 * @param {DnsRecord} record
 * @param {() => void} onDone
 */
export function confirmRecordDeletion(zone, record, onDone) {
  openDialog({
    title: 'Delete this record?',
    content: html('pre', {}, `${record.name} ${record.ttl} ${record.type} ${record.data}`),
    action: 'Delete record',
    isDestructive: true,
    async submit() {
      await apply(zone, {remove: [withoutTtl(record)]}, 'Record deleted');
      onDone();
    },
  });
}
