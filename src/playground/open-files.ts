import { decodeText } from "../formats/decode-text.js";
import { pastLimit } from "../formats/limits.js";
import { TamisError } from "../support/errors.js";
import type { Task } from "./task.js";

/** Each worker gets a copy of the file. Larger ones are for the command line. */
export const LARGEST_FILE = 50_000_000;

type OpenedFile = Pick<File, "name" | "size" | "arrayBuffer">;

async function bytesOf(file: OpenedFile): Promise<Uint8Array> {
  if (file.size > LARGEST_FILE) {
    throw new TamisError(`${file.name}: ${pastLimit("it has", LARGEST_FILE, "bytes")}. Use the command line.`);
  }
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch (cause) {
    throw new TamisError(`${file.name}: it cannot be read. It may be a folder.`, { cause });
  }
}

async function textOf(file: OpenedFile | undefined): Promise<string | undefined> {
  return file?.size ? decodeText(await bytesOf(file), file.name) : undefined;
}

/** The task in the files that were dropped or chosen. A table's task has no formula yet. */
export async function openFiles(files: readonly OpenedFile[]): Promise<Task> {
  const [file, ...others] = files.filter(({ name }) => !/\.(row|col)$/i.test(name));
  if (!file || others.length > 0) {
    throw new TamisError("Open one file at a time. Only a .nl file comes with others: its .row and .col files.");
  }
  const fileName = file.name;
  const common = { fileName, methods: ["auto"], text: "" };
  if (/\.sif$/i.test(fileName)) return { ...common, kind: "sif", text: (await textOf(file)) ?? "" };
  if (/\.(csv|tsv|txt|dat|xlsx?)$/i.test(fileName)) return { ...common, kind: "fit", contents: await bytesOf(file) };
  if (!/\.nl$/i.test(fileName)) {
    throw new TamisError(
      `${fileName}: the playground opens .nl and .SIF models, and .csv, .tsv, .txt, .dat and .xlsx tables.`,
    );
  }
  const beside = (extension: string): Promise<string | undefined> =>
    textOf(files.find(({ name }) => name.toLowerCase() === fileName.toLowerCase().replace(/nl$/, extension)));
  const [contents, rowNames, columnNames] = await Promise.all([bytesOf(file), beside("row"), beside("col")]);
  return { ...common, kind: "nl", contents, rowNames, columnNames };
}
