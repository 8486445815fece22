// A card for each device: its channels' main readings with their trends, and all its points.

import { drawPlot } from "./plot.js";
import { fillTable } from "./tables.js";
import {
  NONE,
  clock,
  count,
  duration,
  fromTemplate,
  joined,
  plural,
  put,
  sync,
  valueText,
} from "./text.js";

const TONES = { online: "good", good: "good", uncertain: "warn", waiting: "", absent: "" };
const toneOf = (word) => TONES[word] ?? "bad";
const channelOf = (point) => point.point.split(".")[0];

const pointColumns = (channel) => [
  [
    channel,
    "",
    (point) => ({
      text: point.point.slice(channel.length + 1),
      tone: point.writable ? "writable" : "",
    }),
  ],
  ["Value", "number name", valueText],
  ["Unit", "soft", (point) => point.unit],
  ["Quality", "", (point) => ({ text: point.quality, tone: toneOf(point.quality) })],
  ["Address", "number", (point) => point.address ?? NONE],
];

function showChannel(panel, trend, points, now) {
  const named = (name) => points.find((each) => each.point === `${channelOf(trend)}.${name}`);
  const reading = points.find((each) => each.point === trend.point);
  const [target, enable] = [trend.hasTarget && named("target"), named("enable")];
  const part = (selector) => panel.querySelector(selector);

  put(part("h4"), trend.point);
  put(part(".value"), valueText(reading));
  put(part(".unit"), reading.unit);
  put(
    part(".quality"),
    reading.quality === "good" ? "" : reading.quality,
    `quality pill ${toneOf(reading.quality)}`,
  );
  put(
    part(".output"),
    enable && enable.value !== null ? `output ${valueText(enable)}` : "",
    `output pill ${enable?.value ? "on" : ""}`,
  );
  put(
    part(".target"),
    target && target.value !== null ? `target ${valueText(target)} ${target.unit}` : "",
  );
  part(".plot").setAttribute("aria-label", `Trend of ${trend.point}`);
  drawPlot(part(".plot"), trend.samples, now);
}

function showPoints(card, device, points) {
  // A setpoint that is not in use may be NaN, which is no cause for alarm.
  const doubtful = points.filter(
    (each) => !each.setpoint && ["uncertain", "bad"].includes(each.quality),
  ).length;
  const channels = card.querySelector("details").open ? [...new Set(points.map(channelOf))] : [];

  put(
    card.querySelector("summary"),
    joined(
      `${plural(points.length, "point")} with addresses`,
      doubtful > 0 && `${plural(doubtful, "reading")} not good`,
    ),
  );
  put(
    card.querySelector(".more"),
    joined(
      device.vendor,
      device.description,
      device.hardware && `hardware ${device.hardware}`,
      device.poll_ms > 0 ? `polled every ${duration(device.poll_ms)}` : "polled without pause",
      `${plural(device.reads, "read")}, ${count(device.failed_reads)} failed`,
    ),
  );
  sync(
    card.querySelector(".points"),
    channels,
    String,
    () => document.createElement("table"),
    (table, channel) =>
      fillTable(
        table,
        pointColumns(channel),
        points.filter((each) => channelOf(each) === channel),
      ),
  );
}

function troubleOf(device, points) {
  const error = points.find((point) => point.point === "board.error")?.value;

  if (device.state === "online") return error ? `The device reports error ${error}.` : "";
  return joined(
    device.reason,
    device.age_ms !== null && `last read ${duration(device.age_ms)} ago`,
  );
}

// The board's own temperature is plotted only where there is nothing of more interest.
function plotted(trends, points) {
  const present = trends.filter((trend) =>
    points.some((point) => point.point === trend.point && point.unit === trend.unit),
  );
  const own = present.filter((trend) => channelOf(trend) !== "board");

  return own.length > 0 ? own : present;
}

function showDevice(card, device, points) {
  const part = (selector) => card.querySelector(selector);

  put(part("h3"), device.device);
  put(part(".model"), device.model ?? "");
  put(part(".state"), device.state, `state pill ${toneOf(device.state)}`);
  put(
    part(".identity"),
    [
      joined(
        device.unit_id !== null ? `unit ${device.unit_id}` : "no Modbus unit",
        `${device.address} on ${device.bus}`,
      ),
      joined(
        device.serial && `serial ${device.serial}`,
        device.firmware && `firmware ${device.firmware}`,
      ),
    ].join("\n"),
  );
  put(part(".trouble"), troubleOf(device, points));
  put(
    part(".restarts"),
    device.restarts ? `${plural(device.restarts, "restart")}, last at ${clock(device.restarted)}` : "",
  );
  showPoints(card, device, points);
}

export function showDevices(devices, points, trends, now) {
  const of = (device, list) => list.filter((each) => each.device === device.device);
  const panels = [];

  sync(
    document.getElementById("devices"),
    devices,
    (device) => device.device,
    () => fromTemplate("device"),
    (card, device) => {
      const own = of(device, points);
      const channels = plotted(of(device, trends), own);

      showDevice(card, device, own);
      card.style.setProperty("--channels", Math.max(1, channels.length));
      card.classList.toggle("open", card.querySelector("details").open);
      sync(
        card.querySelector(".channels"),
        channels,
        (trend) => trend.point,
        () => fromTemplate("channel"),
        (panel, trend) => panels.push([panel, trend, own]),
      );
    },
  );
  // A plot's width is known only once all cards are in place.
  for (const [panel, trend, own] of panels) showChannel(panel, trend, own, now);
}
