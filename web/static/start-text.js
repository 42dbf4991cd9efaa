// Bench files as text: read whatever Notepad wrote, and write what a form describes.

/** The same rules as the command line: UTF-8, UTF-16 or Windows-1252, with any line ends. */
export function decode(bytes) {
  const wide = wideEncoding(bytes);
  const text = wide ? new TextDecoder(wide).decode(bytes) : lines(bytes).map(decodeLine).join("");
  return text.replace(/\r\n?/g, "\n");
}

function wideEncoding(bytes) {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = [...bytes.subarray(0, 400)];
  const [even, odd] = [0, 1].map((side) => head.filter((byte, i) => !byte && i % 2 === side).length);
  return even + odd > head.length / 4 && (odd > even ? "utf-16le" : "utf-16be");
}

function lines(bytes) {
  const found = [];
  for (let from = 0; from < bytes.length; ) {
    const to = bytes.indexOf(10, from) + 1 || bytes.length;
    found.push(bytes.subarray(from, to));
    from = to;
  }
  return found;
}

// Line by line, so that one pasted byte does not garble every µ and Ω of a UTF-8 file.
function decodeLine(line) {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(line);
  } catch {
    return new TextDecoder("windows-1252").decode(line);
  }
}

/** Nested objects as TOML. What was left empty is left out. */
export function toml(table, path = []) {
  const entries = Object.entries(table).filter(([, value]) => value || value === 0);
  const isTable = ([, value]) => value.constructor === Object;
  const keys = entries.filter((entry) => !isTable(entry)).map(([key, value]) => `${name(key)} = ${JSON.stringify(value)}\n`);
  const heading = path.length && keys.length ? `\n[${path.map(name).join(".")}]\n` : "";
  const tables = entries.filter(isTable).map(([key, value]) => toml(value, [...path, key]));
  return [heading, ...keys, ...tables].join("");
}

const name = (key) => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key));
