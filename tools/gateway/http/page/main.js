// Asks the gateway once a second, and says so when it does not answer.

import { showDevices } from "./devices.js";
import { forgetSummary, showEntries, showStatus } from "./tables.js";
import { clock, put } from "./text.js";

const PERIOD_MS = 1000;
const PATIENCE_MS = 4000;
const TRENDS_PERIOD_MS = 30e3;
const DEVICES_A_PAGE = 12;

const byId = (id) => document.getElementById(id);

let seen = null; // The latest {status, devices, points}.
let heardAt = -Infinity;
let trends = { of: null, time: 0, list: [] };
let entriesOf = null;
let firstShown = 0;
let wake = () => {};

class Refusal extends Error {}

async function ask(path) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), PATIENCE_MS);

  try {
    const answer = await fetch(path, { signal: abort.signal });
    if (answer.ok) return await answer.json();
    throw Object.assign(new Refusal((await answer.text()).trim()), { status: answer.status });
  } finally {
    clearTimeout(timer);
  }
}

// Only the devices on show are asked for, so a large rig costs no more than a small one.
function chooseDevices(all) {
  const wanted = byId("filter").value.trim().toLowerCase();
  const matching = all.filter((each) =>
    [each.device, each.model, each.bus, each.state].some((t) => t?.toLowerCase().includes(wanted)),
  );

  if (firstShown >= matching.length) firstShown = 0;

  const shown = matching.slice(firstShown, firstShown + DEVICES_A_PAGE);
  const end = firstShown + shown.length;
  byId("chooser").hidden = all.length <= DEVICES_A_PAGE && !wanted;
  byId("back").disabled = firstShown === 0;
  byId("forth").disabled = end >= matching.length;
  put(byId("range"), shown.length ? `${firstShown + 1}–${end} of ${matching.length}` : "none");
  return shown;
}

function unpackTrends(answer) {
  return answer.trends.map(({ device, point, unit, values, targets }) => ({
    device,
    point,
    unit,
    hasTarget: targets !== null,
    samples: values.map((value, i) => ({
      time: Date.parse(answer.time) - (values.length - 1 - i) * answer.step_ms,
      value,
      target: targets?.[i] ?? null,
    })),
  }));
}

// Returns false if a trend cannot go on from the points, as when its target has another unit.
function extendTrends(points, time) {
  const byName = new Map(points.map((each) => [`${each.device}.${each.point}`, each]));

  return trends.list.every((trend) => {
    const reading = byName.get(`${trend.device}.${trend.point}`);
    const target =
      trend.hasTarget && byName.get(`${trend.device}.${trend.point.split(".")[0]}.target`);

    trend.samples.push({
      time,
      value: reading?.value ?? null,
      target: target ? target.value : null,
    });
    return !target || target.unit === trend.unit;
  });
}

// The whole history is fetched now and then. In between it grows by the live values.
async function updateTrends(query, points, time) {
  const of = JSON.stringify(points.map((each) => [each.device, each.point, each.unit]));
  const isRecent = time >= trends.time && time - trends.time < TRENDS_PERIOD_MS;

  if (of !== trends.of || !isRecent || !extendTrends(points, time))
    trends = { of, time, list: unpackTrends(await ask(`api/trends?${query}`)) };
}

// There may be thousands, so they are fetched when they are on show, and again after a reload.
async function updateEntries({ started, reloads }) {
  const of = `${started} ${reloads}`;

  if (!byId("entries").open || of === entriesOf) return;
  showEntries((await ask("api/tables")).entries);
  entriesOf = of;
}

function draw() {
  if (!seen) return;

  // By the gateway's clock, which need not agree with this one.
  const now = Date.parse(seen.status.time) + Math.max(0, Date.now() - heardAt);
  showDevices(seen.devices, seen.points, trends.list, now);
}

async function refresh() {
  const askedAt = Date.now();
  const status = await ask("api/status");
  const devices = chooseDevices(status.devices);
  const query = new URLSearchParams(devices.map((each) => ["device", each.device]));
  const { points } = devices.length ? await ask(`api/points?${query}`) : { points: [] };

  if (devices.length) await updateTrends(query, points, Date.parse(status.time));
  await updateEntries(status.gateway);
  showStatus(status, seen?.status);
  seen = { status, devices, points };
  heardAt = askedAt;
  draw();
  showLink(null);
}

// Without the gateway, no value may go on looking like a good one.
function showLink(trouble) {
  const since = seen ? ` since ${clock(heardAt)}` : "";

  document.body.classList.toggle("lost", trouble !== null);
  document.title = `${trouble ? "No contact · " : ""}sensorhal ${seen?.status.gateway.host ?? ""}`;
  put(byId("link"), trouble ? "no contact" : "live", `pill ${trouble ? "bad" : "good"}`);
  byId("lost").hidden = trouble === null;
  if (trouble === null) return;
  put(byId("lost"), `No contact with the gateway${since}: ${trouble}. Still trying.`);
  trends.of = null;
  if (seen) {
    seen.devices = seen.devices.map((each) => ({
      ...each,
      state: "unknown",
      reason: null,
      age_ms: null,
    }));
    seen.points = seen.points.map((each) => ({ ...each, value: null, quality: "unknown" }));
    forgetSummary();
    draw();
  }
}

function turnTo(first) {
  firstShown = Math.max(0, first);
  wake();
}

byId("filter").addEventListener("input", () => turnTo(0));
byId("back").addEventListener("click", () => turnTo(firstShown - DEVICES_A_PAGE));
byId("forth").addEventListener("click", () => turnTo(firstShown + DEVICES_A_PAGE));
byId("devices").addEventListener("toggle", draw, true);
byId("entries").addEventListener("toggle", () => wake());
window.addEventListener("resize", draw);

// A browser slows down or freezes a page that is out of sight.
document.addEventListener("visibilitychange", () => {
  if (document.hidden) return;
  if (seen && Date.now() - heardAt > PATIENCE_MS) showLink("this page was asleep");
  wake();
});

for (;;) {
  const pause = new Promise((resolve) => {
    wake = resolve;
    setTimeout(resolve, PERIOD_MS);
  });

  try {
    await refresh();
  } catch (error) {
    // A reload can take a device away between two requests. The next round will not ask for it.
    if (error.status !== 404 || Date.now() - heardAt > PATIENCE_MS)
      showLink(error instanceof Refusal ? error.message.slice(0, 100) : "it does not answer");
  }
  await pause;
}
