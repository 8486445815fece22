// The summary, and the tables of lines, register tables, clients, writes and exceptions.

import { NONE, clock, count, duration, fromTemplate, joined, plural, put, sync } from "./text.js";

const EXCEPTIONS = {
  1: "illegal function",
  2: "illegal address",
  3: "illegal value",
  4: "device failure",
  6: "busy",
  10: "no such unit",
  11: "device offline",
};

function fillCell(cell, [heading, style, content], row) {
  const result = content(row);
  const { text, tone = "", share } = typeof result === "object" ? result : { text: result };

  put(cell.firstChild ?? cell.appendChild(document.createElement("span")), text, tone);
  cell.className = style;
  cell.dataset.heading = heading;
  if (share !== undefined) cell.style.setProperty("--share", `${100 * share}%`);
}

// A column is [heading, class, content]. The content of a row is a text, or {text, tone, share}.
export function fillTable(table, columns, rows, whenEmpty = "") {
  const byPlace = (_, index) => index;
  const make = (tag) => () => document.createElement(tag);

  if (!table.tHead) {
    table.createTHead().insertRow();
    table.createTBody();
  }
  table.tHead.hidden = rows.length === 0;
  put(table.createCaption(), rows.length === 0 ? whenEmpty : "");
  sync(table.tHead.rows[0], columns, byPlace, make("th"), (th, [text, style]) =>
    put(th, text, style),
  );
  sync(table.tBodies[0], rows, byPlace, make("tr"), (tr, row) =>
    sync(tr, columns, byPlace, make("td"), (cell, column) => fillCell(cell, column, row)),
  );
}

const errors = (number) => ({ text: count(number), tone: number > 0 ? "warn" : "" });

const BUSES = [
  ["Line", "name", (bus) => bus.bus],
  [
    "State",
    "",
    (bus) =>
      bus.connected ? { text: "open", tone: "pill good" } : { text: "closed", tone: "pill bad" },
  ],
  ["Port", "wide", (bus) => joined(bus.port, bus.baud && `${bus.baud} baud`)],
  [
    "Load",
    "load",
    ({ load }) => ({
      text: load === null ? NONE : `${Math.round(100 * load)}%`,
      tone: load > 0.8 ? "warn" : "",
      share: load ?? 0,
    }),
  ],
  [
    "Latency",
    "number",
    (bus) => (bus.latency_ms === null ? NONE : `${bus.latency_ms.toFixed(1)} ms`),
  ],
  ["Requests", "number", (bus) => count(bus.transactions)],
  ["Timeouts", "number", (bus) => errors(bus.timeouts)],
  ["Retries", "number", (bus) => errors(bus.retries)],
  ["Stray bytes", "number", (bus) => errors(bus.bytes_ignored)],
  ["Port errors", "number", (bus) => errors(bus.port_errors)],
];

const TABLES = [
  ["Table", "name wide", (table) => table.table],
  ["Unit", "number", (table) => table.unit_id],
  ["Entries", "number", (table) => count(table.entries)],
  ["Addresses", "number", (table) => `${table.first}–${table.last}`],
];

const ENTRIES = [
  ["Table", "", (entry) => entry.table],
  ["Address", "number", (entry) => entry.address],
  ["Tag", "name wide", (entry) => entry.tag],
  ["Type", "", (entry) => entry.type + (entry.scale === 1 ? "" : ` ×${entry.scale}`)],
  ["Unit", "", (entry) => entry.unit],
];

export function showEntries(entries) {
  fillTable(document.querySelector("#entries table"), ENTRIES, entries);
}

const CLIENTS = [
  ["Client", "name wide", (client) => client.client],
  ["Access", "", (client) => client.access],
  ["Since", "", (client) => clock(client.since)],
  ["Idle", "number", (client) => duration(client.idle_ms)],
  ["Requests", "number", (client) => count(client.requests)],
  ["Exceptions", "number", (client) => errors(client.exceptions)],
];

function outcome({ exception }) {
  if (exception === null) return { text: "done", tone: "pill good" };

  const code = exception.toString(16).toUpperCase().padStart(2, "0");
  return { text: `${code} ${EXCEPTIONS[exception] ?? ""}`, tone: "pill bad" };
}

const RECORDS = [
  [
    "Time",
    "time",
    (record) => clock(record.time) + (record.count > 1 ? ` ×${count(record.count)}` : ""),
  ],
  ["Client", "", (record) => record.client],
  ["Unit", "", (record) => record.unit_id],
  ["Request", "name wide", (record) => record.request ?? `function ${record.function}`],
  ["Outcome", "wide", outcome],
  ["Reason", "wide", (record) => record.reason ?? ""],
];

function requestRate(status, before) {
  const elapsed = before ? Date.parse(status.time) - Date.parse(before.time) : 0;

  if (elapsed <= 0 || before.gateway.started !== status.gateway.started) return NONE;
  return `${count(Math.round((1000 * (status.gateway.requests - before.gateway.requests)) / elapsed))}/s`;
}

function tilesOf(status, before) {
  const { gateway, devices, mqtt } = status;
  const missing = devices.filter((device) => device.state !== "online").map((each) => each.device);
  const tiles = [
    [
      "Devices online",
      `${devices.length - missing.length} of ${devices.length}`,
      missing.length
        ? `Missing: ${missing.slice(0, 4).join(", ")}${missing.length > 4 ? ", …" : ""}`
        : `on ${plural(status.buses.length, "line")}`,
      missing.length ? "bad" : "good",
    ],
    ["Modbus clients", count(gateway.clients), `at ${gateway.listen}`],
    [
      "Requests",
      requestRate(status, before),
      `${count(gateway.requests)} in all, ${plural(gateway.exceptions, "exception")}`,
    ],
    ["Writes done", count(gateway.writes), `${count(gateway.failed_writes)} refused or failed`],
  ];

  if (mqtt)
    tiles.push([
      "MQTT",
      mqtt.connected ? "connected" : "not connected",
      joined(mqtt.broker, mqtt.reason),
      mqtt.connected ? "good" : "bad",
    ]);
  return tiles;
}

export function forgetSummary() {
  for (const tile of document.getElementById("summary").children) {
    put(tile.children[1], NONE, "");
    put(tile.children[2], "unknown");
  }
}

export function showStatus(status, before) {
  const { gateway } = status;
  const byId = (id) => document.getElementById(id);

  sync(
    byId("summary"),
    tilesOf(status, before),
    ([title]) => title,
    () => fromTemplate("tile"),
    (tile, [title, figure, note, tone = ""]) => {
      put(tile.children[0], title);
      put(tile.children[1], figure, tone);
      put(tile.children[2], note);
    },
  );
  fillTable(byId("buses"), BUSES, status.buses, "The rig file has no lines.");
  byId("register-tables").hidden = status.tables.length === 0;
  fillTable(byId("tables"), TABLES, status.tables);
  fillTable(byId("clients"), CLIENTS, status.clients, "No client is connected.");
  fillTable(byId("writes"), RECORDS, status.writes, "Nothing has been written.");
  fillTable(byId("exceptions"), RECORDS, status.exceptions, "No request has been refused.");
  put(byId("host"), gateway.host ?? "");
  put(
    byId("about"),
    joined(
      `sensorhal ${gateway.version}`,
      `up ${duration(Date.parse(status.time) - Date.parse(gateway.started))}`,
      gateway.failed_reloads > 0 && `${plural(gateway.failed_reloads, "reload")} failed`,
      `Addresses count from 0, with the ${gateway.word_order === "big" ? "high" : "low"} word first`,
    ),
  );
}
