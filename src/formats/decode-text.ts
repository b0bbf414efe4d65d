import { checkSource } from "./file-errors.js";
import { defaultLimits } from "./limits.js";

/** Windows-1252 for the bytes 0x80 to 0x9f. Some versions of Node decode that encoding as Latin-1. */
const windowsBlock = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/**
 * The text of a file however it was saved: UTF-8 or UTF-16, with or without a byte-order mark, and otherwise
 * Windows-1252. Every line ending becomes "\n".
 */
export function decodeText(source: string | Uint8Array, fileName: string, limit = defaultLimits.textBytes): string {
  checkSource(source, fileName, limit);
  const text = typeof source === "string" ? stringWithLineFeeds(source) : decodeBytes(source);
  return text.replace(/^\ufeff+/, "");
}

/** Which UTF-16 the bytes are in, if any. Without a mark, the zero half of a first Latin character gives it away. */
export function utf16Encoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0)) return "utf-16be";
  return undefined;
}

/** All the work is done on bytes, so that a large file makes one string and no more. */
function decodeBytes(source: Uint8Array): string {
  const encoding = utf16Encoding(source);
  if (encoding !== undefined) return new TextDecoder(encoding).decode(utf16WithLineFeeds(source, encoding));
  const bytes = source.includes(13) ? withLineFeeds(new Uint8Array(source), 13, 10) : source;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return new TextDecoder().decode(hasMark ? bytes : windows1252ToUtf8(bytes));
  }
}

function windows1252ToUtf8(bytes: Uint8Array): Uint8Array {
  // Pages that are never written cost nothing.
  const utf8 = new Uint8Array(3 * bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte < 0x80) {
      utf8[length++] = byte;
      continue;
    }
    const code = byte < 0xa0 ? windowsBlock.charCodeAt(byte - 0x80) : byte;
    if (code >= 0x800) utf8[length++] = 0xe0 | (code >> 12);
    utf8[length++] = code >= 0x800 ? 0x80 | ((code >> 6) & 0x3f) : 0xc0 | (code >> 6);
    utf8[length++] = 0x80 | (code & 0x3f);
  }
  return utf8.subarray(0, length);
}

/** Turns each CRLF and lone CR into a line feed, in place, and returns what is left of the code units. */
function withLineFeeds<Units extends Uint8Array | Uint16Array>(units: Units, cr: number, lf: number): Units {
  let length = 0;
  for (let at = 0; at < units.length; at++) {
    const unit = units[at];
    units[length++] = unit === cr ? lf : unit;
    if (unit === cr && units[at + 1] === lf) at++;
  }
  return units.subarray(0, length) as Units;
}

function utf16WithLineFeeds(source: Uint8Array, encoding: "utf-16le" | "utf-16be"): Uint8Array {
  const bytes = new Uint8Array(source);
  const [cr, lf] = new Uint16Array(new Uint8Array(encoding === "utf-16le" ? [13, 0, 10, 0] : [0, 13, 0, 10]).buffer);
  const { byteLength } = withLineFeeds(new Uint16Array(bytes.buffer, 0, bytes.length >> 1), cr, lf);
  // Half a character stays, to be decoded as a damaged one.
  const odd = bytes.length % 2;
  if (odd) bytes[byteLength] = source[source.length - 1];
  return bytes.subarray(0, byteLength + odd);
}

const chunkLength = 8192;

/** In chunks, because one replacement over a large text holds all its matches in memory at once. */
function stringWithLineFeeds(text: string): string {
  if (!text.includes("\r")) return text;
  const chunks: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + chunkLength;
    if (text[end] === "\n") end++;
    chunks.push(text.slice(start, end).split(/\r\n?/).join("\n"));
  }
  return chunks.join("");
}
