// The operations of openapi.json that the dashboard uses.

import {request} from './request.js';

/** @typedef {import('./request.js').Query} Query */
/** @typedef {import('./types.js').Imported} Imported */

/** A survey of the cluster takes a second at worst, so a node that needs this long has hung. */
const patience = 4000;

/** @param {string} zone */
const pathOf = (zone) => `zones/${zone === '.' ? '@' : encodeURIComponent(zone)}`;

/** @type {() => Promise<import('./types.js').Rights>} */
export const getRights = () => request('whoami', {patience});

/** @type {() => Promise<import('./types.js').Cluster>} */
export const getCluster = () => request('nodes', {patience});

/** @type {() => Promise<import('./types.js').Activity>} */
export const getActivity = () => request('activity', {patience});

/** @type {(name: string) => Promise<import('./types.js').Trace>} */
export const traceName = (name) => request('trace', {query: {name}});

/** @type {(query: Query) => Promise<import('./types.js').ZonePage>} */
export const listZones = (query) => request('zones', {query, patience});

/** @type {(zone: string) => Promise<import('./types.js').Version>} */
export const getZone = (zone) => request(pathOf(zone), {patience});

/** @type {(zone: string) => Promise<unknown>} */
export const deleteZone = (zone) => request(pathOf(zone), {method: 'DELETE'});

/** @type {(zone: string, query: Query) => Promise<import('./types.js').RecordPage>} */
export const listRecords = (zone, query) => request(`${pathOf(zone)}/records`, {query});

/** @type {(zone: string, edit: import('./types.js').Edit) => Promise<import('./types.js').Edited>} */
export const editRecords = (zone, edit) => request(`${pathOf(zone)}/records`, {method: 'PATCH', json: edit});

/** @type {(zone: string, masterFile: Blob | string, query: Query) => Promise<Imported>} */
export const importZone = (zone, masterFile, query) =>
  request(`${pathOf(zone)}/import`, {method: 'POST', masterFile, query});

/** @type {(zone: string) => Promise<Blob>} */
export const exportZone = (zone) => request(`${pathOf(zone)}/export`, {wantsFile: true});

/** @type {(zone: string) => Promise<{versions: import('./types.js').Version[]}>} */
export const listVersions = (zone) => request(`${pathOf(zone)}/history`, {patience});

/** @type {(zone: string, from: number, to: number) => Promise<import('./types.js').Difference>} */
export const diffVersions = (zone, from, to) => request(`${pathOf(zone)}/diff`, {query: {from, to}});

/** @type {(zone: string, version: number) => Promise<Imported>} */
export const rollBack = (zone, version) => request(`${pathOf(zone)}/rollback`, {method: 'POST', json: {version}});
