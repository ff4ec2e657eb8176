// The dialog that adds or changes a simulated device.
import { mutedText, setText } from "../dom.js";
import { choiceField, editAndTell, openForm, textField } from "./dialog.js";

/** @type {Record<string, {about: string, options: string}>} By kind. docs/devices.md has them all. */
const KINDS = {
  tank: {
    about:
      "A heated tank. Input registers 0 to 3 are its level and temperature, and holding registers " +
      "0 to 5 its inlet, outlet and heater. Each is a float in two registers, the high word first.",
    options: "level=25,order=ABCD",
  },
  panel: { about: "Buttons, lamps, a knob and a display.", options: "unit=1" },
  conveyor: { about: "A belt that sorts boxes.", options: "pattern=stsstt,boxes=6" },
  robot: { about: "An arm that picks and places parts.", options: "parts=5,order=ABCD" },
  bank: { about: "Plain memory: Modbus's four tables, of 65,536 entries each.", options: "unit=1" },
};

/**
 * Splits [ADDRESS=]KIND[,OPTIONS]. An address may hold a "=", and is the kind if none is given.
 * @param {string} device
 */
export function partsOfDevice(device) {
  const [head, ...options] = device.split(",");
  const equals = head.lastIndexOf("=");
  const kind = head.slice(equals + 1).toLowerCase();
  return { kind, address: equals < 0 ? kind : head.slice(0, equals), options: options.join(",") };
}

/** @param {string} [device] As a script's `device` line gives it. With none, it adds a device. */
export function openDeviceForm(device) {
  const before = partsOfDevice(device ?? "tank");
  const about = mutedText("");
  const rows = [
    choiceField("Kind", "kind", Object.keys(KINDS), before.kind),
    about,
    textField("Address", "address", before.address === before.kind ? "" : before.address),
    textField("Options", "options", before.options),
    mutedText("A MSG reaches the device at its address. The tests get it too."),
  ];
  const [address, options] = rows.flatMap((row) => row.querySelector("input") ?? []);
  return openForm({
    title: device ? `The device ${before.address}` : "A new simulated device",
    rows,
    onInput(values) {
      const known = KINDS[String(values.kind)];
      setText(about, known?.about ?? "");
      address.placeholder = String(values.kind);
      options.placeholder = known ? `such as ${known.options}` : "";
    },
    keep(values) {
      const head = values.address ? `${values.address}=${values.kind}` : values.kind;
      const to = [head, String(values.options).replace(/\s+/g, "")].filter(Boolean).join(",");
      return editAndTell(
        device ? { action: "change device", device, to } : { action: "add device", device: to },
        to === device ? "" : "Apply starts the run over with this device.",
      );
    },
  });
}
