// A link's fragment is "v1=" and then a task as JSON, deflated, in URL-safe base 64. docs/playground.md has the fields.

import { deflateSync, Inflate, strFromU8, strToU8 } from "fflate";
import { pastLimit } from "../formats/limits.js";
import { isRecord, isText } from "../support/arguments.js";
import { TamisError } from "../support/errors.js";
import { KINDS, type Task } from "./task.js";

const VERSION = 1;
const LINK_LIMITS = { characters: 100_000, bytes: 2_000_000, methods: 100 };
/** Deflated bytes are unpacked this many at a time, so that the limit is seen before much memory is taken. */
const PORTION = 1024;

function toBase64(bytes: Uint8Array): string {
  return btoa(strFromU8(bytes, true)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64(text: string): Uint8Array {
  return strToU8(atob(text.replaceAll("-", "+").replaceAll("_", "/")), true);
}

function requireWithin(size: number, unit: "characters" | "bytes"): void {
  if (size <= LINK_LIMITS[unit]) return;
  throw new TamisError(`${pastLimit("The link holds", LINK_LIMITS[unit], unit)}. Share the file itself.`);
}

/** The fragment, without its "#". */
export function writeLink(task: Task): string {
  requireWithin(task.text.length + (task.contents?.length ?? 0), "bytes");
  const json = strToU8(JSON.stringify({ ...task, contents: task.contents && toBase64(task.contents) }));
  requireWithin(json.length, "bytes");
  const fragment = `v${VERSION}=${toBase64(deflateSync(json, { level: 9 }))}`;
  requireWithin(fragment.length, "characters");
  return fragment;
}

export function readLink(fragment: string): Task {
  requireWithin(fragment.length, "characters");
  const [, version, payload] = /^v(\d{1,9})=(.*)$/.exec(fragment) ?? [];
  if (!version) throw new TamisError('The link holds no model: what follows its "#" should begin with "v1=".');
  if (Number(version) !== VERSION) {
    throw new TamisError(`The link has format ${version}, and this playground reads format ${VERSION}.`);
  }
  try {
    return taskOf(JSON.parse(unpack(fromBase64(payload))));
  } catch (cause) {
    if (cause instanceof TamisError) throw cause;
    throw new TamisError("The link is damaged. It may have been cut short when it was copied.", { cause });
  }
}

function unpack(packed: Uint8Array): string {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let [text, size] = ["", 0];
  const inflater = new Inflate((bytes, isLast) => {
    size += bytes.length;
    requireWithin(size, "bytes");
    text += decoder.decode(bytes, { stream: !isLast });
  });
  for (let at = 0; at < packed.length; at += PORTION) {
    inflater.push(packed.subarray(at, at + PORTION), at + PORTION >= packed.length);
  }
  return text;
}

const isOptionalText = (value: unknown): boolean => value === undefined || isText(value);

const FIELDS: Readonly<Record<keyof Task, (value: unknown) => boolean>> = {
  kind: (value) => KINDS.some((kind) => kind === value),
  text: isText,
  methods: (value) => Array.isArray(value) && value.length <= LINK_LIMITS.methods && value.every(isText),
  fileName: isOptionalText,
  contents: isOptionalText,
  rowNames: isOptionalText,
  columnNames: isOptionalText,
  start: (value) => value === undefined || (Array.isArray(value) && value.length === 2 && value.every(Number.isFinite)),
};

/** Only the known fields are taken, each after a check of its type. */
function taskOf(stored: unknown): Task {
  const task: Record<string, unknown> = {};
  for (const [name, isSound] of Object.entries(FIELDS)) {
    const value: unknown = isRecord(stored) ? Reflect.get(stored, name) : undefined;
    if (!isSound(value)) throw new TamisError(`The link is damaged: its field "${name}" is not valid.`);
    if (value !== undefined) task[name] = name === "contents" ? fromBase64(value as string) : value;
  }
  return task as unknown as Task;
}
