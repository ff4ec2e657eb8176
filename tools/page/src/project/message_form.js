// The dialog with the settings of a MESSAGE tag. docs/messages.md says what they mean.
import { errorText } from "../app.js";
import { html, mutedText, toast } from "../dom.js";
import * as server from "../server.js";
import { partsOfDevice } from "./device_form.js";
import {
  checkField,
  choiceField,
  editAndTell,
  openForm,
  organizer,
  suggestionList,
  textField,
} from "./dialog.js";

/** @import {Values} from "./dialog.js" */
/** @import {TagProperties} from "./types.js" */

const MOST_ALIASES = 64;
const FUNCTIONS = [
  ["1", "Read coils"],
  ["2", "Read discrete inputs"],
  ["3", "Read holding registers"],
  ["4", "Read input registers"],
  ["5", "Write one coil"],
  ["6", "Write one register"],
  ["15", "Write coils"],
  ["16", "Write registers"],
  ["22", "Change a register's bits"],
  ["23", "Write and read registers"],
].map(([code, text]) => [code, `${code}: ${text}`]);
const BIT_FUNCTIONS = ["1", "2", "5", "15"];

/** @type {Record<string, number>} The Modbus specification's greatest count for each function. */
const MOST_ITEMS = { 1: 2000, 2: 2000, 3: 125, 4: 125, 15: 1968, 16: 123, 23: 125 };

/**
 * Throws if the function cannot carry that many items.
 * @param {Values} values
 */
function checkCount({ TransType, Count, Transaction }) {
  const most = MOST_ITEMS[String(TransType)];
  if (Transaction === "" && Number(Count) > most) {
    throw new Error(`function ${TransType} takes a count of at most ${most}`);
  }
}

/**
 * Returns the declaration of the tag that an operand names, through any aliases.
 * @param {string} operand
 * @param {string} program
 * @returns {Promise<TagProperties>}
 */
async function findTag(operand, program, depth = 0) {
  const [, owner, tag] = /^(?:(?:Program:|\\)(\w+)\.)?(.*)$/is.exec(operand.trim()) ?? [];
  /** @type {TagProperties} */
  const found = await server.getProperties({ tag, program: owner ?? program });
  const isOwnName = found.alias_for.toUpperCase() === found.name.toUpperCase();
  return found.alias_for && depth < MOST_ALIASES
    ? findTag(found.alias_for, isOwnName ? "" : found.program, depth + 1)
    : found;
}

/**
 * Returns the edit that adds the message's buffer, unless there is such a tag.
 * @param {TagProperties} message
 * @param {Values} values
 */
async function newBuffer(
  { program },
  { LocalElement: name, TransType, Count, LocalOffset, Enron },
) {
  const exists = () =>
    server.getProperties({ tag: String(name), program }).then(Boolean, () => false);
  if (!/^\w+$/.test(String(name)) || (await exists())) {
    return [];
  }
  const least = TransType === "22" ? 2 : 1;
  const size = Number(LocalOffset) + Math.max(Number(Count) || 1, least) * (Enron ? 2 : 1);
  const bits = BIT_FUNCTIONS.includes(String(TransType));
  const dimensions = String(bits ? 32 * Math.ceil(size / 32) : size);
  return [{ action: "add tag", program, name, type: bits ? "BOOL" : "INT", dimensions }];
}

/**
 * @param {TagProperties} message
 * @param {Values} settings
 */
const changeOf = ({ name, program }, settings) => ({
  action: "change message",
  tag: name,
  program,
  settings,
});

/**
 * @param {TagProperties} message
 * @param {boolean} isNew It is no Modbus message yet.
 */
function openModbusForm(message, isNew) {
  const addresses = organizer().devices.map((each) => partsOfDevice(each).address);
  const settings = isNew
    ? { ConnectionPath: addresses[0] ?? "", TransType: "3", Timeout: "1000" }
    : message.settings;
  const setting = (/** @type {string} */ name) =>
    Object.entries(settings).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1] ?? "";
  /** @type {(label: string, name: string, placeholder: string, more?: object) => HTMLElement} */
  const field = (label, name, placeholder, more = { inputmode: "numeric" }) =>
    textField(label, name, setting(name), { placeholder, ...more });
  const request = [
    choiceField("Function", "TransType", FUNCTIONS, setting("TransType")),
    field("Unit id", "UID", "1"),
    field("First address", "BeginAddress", "0"),
    field("Count", "Count", "1"),
    field("Buffer offset", "LocalOffset", "0"),
  ];
  const writeHalf = [
    field("Write address", "WriteAddress", "as for the read"),
    field("Write count", "WriteCount", "as for the read"),
    field("Write offset", "WriteOffset", "as for the read"),
  ];
  const isEnron = /^(true|1)$/i.test(setting("Enron"));
  return openForm({
    title: `The message ${message.name}`,
    rows: [
      field("Device", "ConnectionPath", "a name, or HOST:PORT", { list: "device-addresses" }),
      suggestionList("device-addresses", addresses),
      ...request.slice(0, -1),
      field("Buffer tag", "LocalElement", "the default buffer", {}),
      mutedText("An array of INT for registers, or of BOOL for bits. A new name makes one."),
      request.at(-1),
      ...writeHalf,
      field("Timeout (ms)", "Timeout", "30000"),
      html(
        "details",
        { open: isEnron || setting("Transaction") !== "" },
        html("summary", {}, "More"),
        field("Transaction tag", "Transaction", "an MBTransaction that holds the request", {}),
        checkField("Enron variant", "Enron", isEnron),
      ),
    ],
    onInput({ TransType, Transaction }) {
      request.forEach((row) => (row.hidden = Transaction !== ""));
      writeHalf.forEach((row) => (row.hidden = TransType !== "23"));
    },
    async keep(values, changed) {
      checkCount(values);
      const wanted = isNew ? { MessageType: "Modbus", ...values } : changed;
      if ("Enron" in wanted) {
        Object.assign(wanted, { Enron: values.Enron ? "true" : "" });
      }
      const edits = [...(await newBuffer(message, values)), changeOf(message, wanted)];
      await editAndTell({ action: "several", edits });
    },
  });
}

/**
 * Shows the settings that a message of another type has, by their names in the file.
 * @param {TagProperties} message
 */
async function openOtherForm(message) {
  const { MessageType: type, ...settings } = message.settings;
  let wantsModbus = false;
  await openForm({
    title: `The ${type} message ${message.name}`,
    rows: Object.entries(settings).map(([name, value]) => textField(name, name, value)),
    actions: { "Make it Modbus…": async () => (wantsModbus = true) },
    keep: (_, changed) => editAndTell(changeOf(message, changed)),
  });
  return wantsModbus && openModbusForm(message, true);
}

/**
 * Opens the form of a MSG's settings.
 * @param {string} tag As logic writes it.
 * @param {string} program The program whose logic that is, or "".
 */
export async function editMessage(tag, program) {
  try {
    const message = await findTag(tag, program);
    const type = (message.settings.MessageType ?? "Unconfigured").toLowerCase();
    if (message.type.toUpperCase() !== "MESSAGE") {
      throw new Error(`${message.name} is not a MESSAGE`);
    }
    await (type === "modbus" || type === "unconfigured"
      ? openModbusForm(message, type !== "modbus")
      : openOtherForm(message));
  } catch (error) {
    toast(errorText(error), true);
  }
}
