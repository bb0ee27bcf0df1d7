// The replies of the API that the dashboard reads; openapi.json describes each field. Only the type checker loads this.

/** @typedef {{name: string, read_only: boolean, zone: ?string}} Rights */

/** @typedef {{label: string, from: number[], to: number[]}} Region */

/**
 * @typedef {object} Member
 * @property {string} id
 * @property {?string} address
 * @property {boolean} self
 * @property {boolean} up
 * @property {boolean} keeper
 * @property {boolean} leaving
 * @property {number} weight
 * @property {number} share
 * @property {Region[]} regions
 * @property {number} [silent_seconds]
 * @property {boolean} [settled]
 * @property {number} [blocks]
 * @property {number} [bytes]
 * @property {number} [repair_backlog]
 * @property {number} [utilisation]
 * @property {string} [disk_error]
 */

/** @typedef {{kind: string, subject: string, cause: string, cure: string}} Problem */

/**
 * @typedef {object} Cluster
 * @property {string} overlay
 * @property {number} replicas
 * @property {number} repair_after_seconds
 * @property {boolean} settled
 * @property {Problem[]} problems
 * @property {Member[]} nodes
 */

/**
 * @typedef {object} Figures
 * @property {number} queries_per_second
 * @property {?number} hit_rate
 * @property {?number} mean_latency_ms
 * @property {Record<string, number>} rcodes
 * @property {{name: string, queries_per_second: number}[]} hottest
 * @property {{queries_per_second: number[], hit_rate: (?number)[]}} history
 */

/** @typedef {{node: Figures, cluster: Figures, members: {id: string, queries_per_second: ?number}[]}} Activity */

/**
 * @typedef {object} Trace
 * @property {string} name
 * @property {?string} zone
 * @property {string} key
 * @property {number[]} point
 * @property {number} hops
 * @property {?number} failed_tries
 * @property {(?string)[]} path
 * @property {(?string)[]} holders
 */

/**
 * @typedef {object} Version
 * @property {string} zone
 * @property {number} version
 * @property {number} serial
 * @property {number} records
 * @property {number} time
 * @property {string} cause
 * @property {?string} dnssec
 * @property {boolean} secondary
 */

/** @typedef {{zones: Version[], total: number, next: ?string}} ZonePage */

/** @typedef {{name: string, ttl: number, type: string, data: string}} DnsRecord */

/** @typedef {{version: number, total: number, records: DnsRecord[], searched: number, next: ?string}} RecordPage */

/** @typedef {{remove?: Partial<DnsRecord>[], add?: Partial<DnsRecord>[], expected_version?: number}} Edit */

/** @typedef {{serial: number, added: number, removed: number}} Edited */

/** @typedef {{removed: DnsRecord[], added: DnsRecord[], truncated: boolean}} Difference */

/**
 * @typedef {object} ImportedZone
 * @property {string} zone
 * @property {string} outcome
 * @property {number} version
 * @property {number} records
 * @property {number} [added]
 * @property {number} [removed]
 * @property {string[]} [some_added]
 * @property {string[]} [some_removed]
 */

/** @typedef {{zones: ImportedZone[], warnings: string[]}} Imported */

export {};
