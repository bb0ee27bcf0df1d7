// One call to the node that served the page, and what its failures mean.

import {asSentence} from './format.js';
import {currentToken, signOut} from './session.js';

export class ApiError extends Error {
  /**
   * @param {number} status Zero if there was no reply.
   * @param {string} message
   * @param {{line: number, message: string}[]} faults
   */
  constructor(status, message, faults = []) {
    super(message);
    this.status = status;
    this.faults = faults;
  }

  /** Whether the same call may well succeed in a moment. */
  get isPassing() {
    return this.status === 0 || this.status === 503;
  }
}

/** Tells of 'reached' and 'lost', after each call. */
export const connection = new EventTarget();

/** @typedef {Record<string, string | number | boolean | null | undefined>} Query */

/**
 * @typedef {object} Call
 * @property {string} [method]
 * @property {Query} [query] Empty values are left out.
 * @property {object} [json]
 * @property {Blob | string} [masterFile]
 * @property {boolean} [wantsFile]
 * @property {number} [patience] Milliseconds after which a silent node counts as unreachable.
 */

/**
 * Relative, so that a reverse proxy may put the dashboard under any path.
 * @param {string} path
 * @param {Query} query
 */
function urlOf(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value || value === 0);
  const parameters = given.map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`);
  return `api/v1/${path}${parameters.length > 0 ? '?' : ''}${parameters.join('&')}`;
}

/**
 * @param {string} path
 * @param {Call} call
 * @param {?string} token
 */
async function exchange(path, {method, query, json, masterFile, patience}, token) {
  const deadline = new AbortController();
  if (patience) {
    setTimeout(() => deadline.abort(), patience);
  }
  const response = await fetch(urlOf(path, query), {
    method,
    headers: {
      Authorization: `Bearer ${encodeURI(token ?? '')}`,
      ...(method && {'Content-Type': json ? 'application/json' : 'text/dns'}),
    },
    body: json ? JSON.stringify(json) : masterFile,
    cache: 'no-store',
    signal: deadline.signal,
  });
  return {status: response.status, body: await response.blob()};
}

/**
 * @param {number} status
 * @param {string} text
 */
function errorOf(status, text) {
  try {
    const {error, faults} = JSON.parse(text);
    return new ApiError(status, asSentence(error), faults);
  } catch {
    return new ApiError(status, `The server replied with HTTP status ${status}.`);
  }
}

/**
 * Returns the reply's JSON, or throws an ApiError. A token that is refused ends the session.
 * @param {string} path
 * @param {Call} call
 * @returns {Promise<any>}
 */
export async function request(path, call = {}) {
  const token = currentToken();
  const reply = await exchange(path, call, token).catch(() => null);
  // These two come from a reverse proxy that cannot reach the node.
  if (!reply || reply.status === 502 || reply.status === 504) {
    const doubt = call.method ? ' The change may or may not have been made.' : '';
    connection.dispatchEvent(new Event('lost'));
    throw new ApiError(0, `This node is unreachable.${doubt}`);
  }
  connection.dispatchEvent(new Event('reached'));
  if (reply.status === 401 && token !== null && token === currentToken()) {
    signOut('That token is not valid here. It may be mistyped, or have been deleted.');
  }
  if (reply.status >= 400) {
    throw errorOf(reply.status, await reply.body.text());
  }
  return call.wantsFile ? reply.body : JSON.parse(await reply.body.text());
}
