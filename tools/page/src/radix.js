// Writes a tag's value in a radix, as Studio 5000 does.

/** @type {Record<string, number>} */
const BITS = { SINT: 8, USINT: 8, INT: 16, UINT: 16, DINT: 32, UDINT: 32, LINT: 64, ULINT: 64 };

/** @type {Record<string, {base: number, group: number}>} `group` digits lie between underscores. */
const BASES = {
  Binary: { base: 2, group: 4 },
  Octal: { base: 8, group: 3 },
  Hex: { base: 16, group: 4 },
};

/**
 * Returns the bytes as characters, highest first, with $ before any that has no plain form.
 * @param {string} hex
 */
function characters(hex) {
  const shown = hex.replace(/../g, (byte) => {
    const character = String.fromCharCode(Number.parseInt(byte, 16));
    return /[ -~]/.test(character) ? character.replace(/[$']/, "$$$&") : `$${byte}`;
  });
  return `'${shown}'`;
}

/**
 * Returns an integer's text in a radix. Any other value, or radix, gives the text as it is.
 * @param {{text: string, type: string}} value
 * @param {string} radix
 */
export function inRadix({ text, type }, radix) {
  const bits = BITS[type];
  const { base, group } = BASES[radix === "ASCII" ? "Hex" : radix] ?? {};
  if (!bits || !base || !/^-?\d+$/.test(text)) {
    return text;
  }
  const digits = BigInt.asUintN(bits, BigInt(text))
    .toString(base)
    .padStart(Math.ceil(bits / Math.log2(base)), "0");
  return radix === "ASCII"
    ? characters(digits)
    : `${base}#${digits.replace(new RegExp(`\\B(?=(.{${group}})+$)`, "g"), "_")}`;
}
