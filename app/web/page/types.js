// The API's JSON, as far as the page reads it.

/**
 * @typedef {object} MeterRow
 * @property {string} address
 * @property {string} id
 * @property {string} name
 * @property {?string} manufacturer
 * @property {?string} medium_name
 * @property {string} key_state
 * @property {string} value_state
 * @property {?string} value_layout
 * @property {Record<string, string>} exact_values
 * @property {?number} value_age_s
 * @property {?number} age_s
 * @property {?number} rssi
 * @property {string[]} alarms
 * @property {?string} dropped
 */

/**
 * @typedef {object} MeterExtras
 * @property {?number} primary
 * @property {?number} slot
 * @property {?string} wire_id
 * @property {?string} predecessor
 * @property {?string} mode
 * @property {?string} maker_format
 * @property {?string} received_at
 * @property {Record<string, ?string>} other_times
 * @property {?number} last_heard_s
 * @property {Record<string, string>} input_units
 * @property {{alarm: string, ended: boolean, start: ?string, end: ?string, age_s: ?number, times: number}[]} alarm_log
 * @property {{radio: string, rssi: ?number, last_heard_s: number}[]} heard_by
 * @property {boolean} has_key
 * @property {string} [explanation]
 * @property {Reading[]} readings
 * @property {Coded[]} [coded_warnings]
 */

/** @typedef {MeterRow & MeterExtras} Meter */

/** @typedef {{text: string, code: string, details: string[], place: string}} Coded */
/** @typedef {{has_password: boolean, logged_in: boolean, admin?: boolean, has_viewer?: boolean}} Session */

/**
 * @typedef {object} Order
 * @property {number} total
 * @property {number} matching
 * @property {string[]} meters
 * @property {string[]} media
 * @property {{radio: string, hears: number, hears_best: number, hears_alone: number}[]} radios
 */

/**
 * @typedef {object} Connection
 * @property {string} kind
 * @property {string} entry
 * @property {string} user
 * @property {boolean} has_password
 * @property {boolean} locked
 * @property {"unused" | "starting" | "working" | "failing"} state
 * @property {Coded} coded_problem
 * @property {number} count
 */

/** @typedef {{device: string, product: string, radio: string, guess: boolean}} Device */

/**
 * Of a name's sums, some are missing.
 * @typedef {Record<"name" | "id" | "from" | "to", string> & Record<"start" | "end" | "consumption", ?string>
 *     & Record<"medium" | "quantity" | "unit" | "note" | "start_date" | "start_source" | "end_date" | "end_source", ?string>
 *     & {meters?: number}} ReportRow
 */

/**
 * @typedef {object} Reading
 * @property {?number} age_s
 * @property {boolean} served
 * @property {string} telegram
 * @property {string[]} remarks
 * @property {{label: string, value: string, number: ?number, unit: string}[]} records
 */

/**
 * @typedef {object} Day
 * @property {string} date
 * @property {string} received_at
 * @property {string} quantity
 * @property {string} unit
 * @property {string} exact_total
 * @property {?string} exact_consumption
 * @property {?number} consumption
 */

/** @typedef {{age_s: number, telegrams: number, rssi: ?number}} Period */

/**
 * @typedef {object} Status
 * @property {string} version
 * @property {string} secondary_address
 * @property {string} serial_number
 * @property {{time: string, zone: string, basis: string}} clock
 * @property {boolean} clock_is_set
 * @property {boolean} clock_in_doubt
 * @property {number} uptime_s
 * @property {{installed: number, expected: number, readable: number}} meters
 * @property {{running: boolean, continuous: boolean, minutes_left: number, filter: string}} installation
 * @property {Radio[]} radios
 * @property {{name: string, state: string, open: boolean, requests: number, last_request_s: ?number}[]} ports
 * @property {?{name: string, state: string, open: boolean}} master
 * @property {{kind: string, name: string, state: string, working: boolean}[]} outlets
 */

/**
 * @typedef {object} Radio
 * @property {string} name
 * @property {string} state
 * @property {string} problem
 * @property {string} note
 * @property {?string} via
 * @property {?string} mode
 * @property {number} telegrams
 * @property {?number} last_telegram_s
 */

/** @typedef {{kind: string, problem: string, remedy: string, subject: string, name: string, coded_detail: Coded, of_its_kind: number}} Finding */

/**
 * @typedef {object} Stranger
 * @property {string} address
 * @property {string} id
 * @property {string} manufacturer
 * @property {string} medium_name
 * @property {string} status
 * @property {?number} rssi
 * @property {number} last_heard_s
 */

/** @typedef {{heading: string, example: string, use: string}} Column */
/**
 * @typedef {Record<"meter" | "entry" | "name" | "change" | "key_state", string> & Record<"has_key" | "keeps_key", boolean>
 *     & {fields: string[], changes: Record<string, [unknown, unknown]>}} ImportedMeter
 */
/** @typedef {{meters: ImportedMeter[], notes: string[], coded_warnings: Coded[], columns: Column[]}} ImportReport */

/**
 * @typedef {object} SettingField
 * @property {string} name
 * @property {string} group
 * @property {string} label
 * @property {string} help
 * @property {string} unit
 * @property {boolean} secret
 * @property {{value: string, label: string}[]} choices
 * @property {?number} lowest
 * @property {?number} highest
 */

export {};
