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
  const text = (typeof source === "string" ? source : decodeBytes(source)).replace(/^\ufeff+/, "");
  return text.includes("\r") ? withLineFeeds(text) : text;
}

/** Which UTF-16 the bytes are in, if any. Without a mark, the zero half of a first Latin character gives it away. */
export function utf16Encoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0)) return "utf-16be";
  return undefined;
}

function decodeBytes(bytes: Uint8Array): string {
  try {
    const encoding = utf16Encoding(bytes);
    return new TextDecoder(encoding ?? "utf-8", { fatal: encoding === undefined }).decode(bytes);
  } catch {
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return hasMark ? new TextDecoder().decode(bytes) : decodeWindows1252(bytes);
  }
}

const chunkLength = 8192;

function decodeWindows1252(bytes: Uint8Array): string {
  const chunks: string[] = [];
  for (let start = 0; start < bytes.length; start += chunkLength) {
    const latin: string = Reflect.apply(String.fromCharCode, undefined, bytes.subarray(start, start + chunkLength));
    chunks.push(latin.replace(/[\x80-\x9f]/g, (character) => windowsBlock[character.charCodeAt(0) - 0x80]));
  }
  return chunks.join("");
}

/** In chunks, because one replacement over a large file holds all its matches in memory at once. */
function withLineFeeds(text: string): string {
  const chunks: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + chunkLength;
    if (text[end] === "\n") end++;
    chunks.push(text.slice(start, end).split(/\r\n?/).join("\n"));
  }
  return chunks.join("");
}
