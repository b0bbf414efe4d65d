import {
  accessSync,
  constants,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { formatCount } from "../formats/limits.js";
import { TamisError } from "../support/errors.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "the name is too long",
};

export function fileError(verb: string, path: string, error: unknown): TamisError {
  const { code, message } = error as NodeJS.ErrnoException;
  return new TamisError(`Cannot ${verb} ${path}: ${CAUSES[code ?? ""] ?? message}.`, { cause: error });
}

/** A file's contents. One of more than `limit` bytes is refused unread. */
export function readBytes(path: string, limit: number): Uint8Array {
  try {
    const stats = statSync(path);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error("it is a device");
    if (stats.size > limit) {
      throw new Error(`it has ${formatCount(stats.size)} bytes, and the limit is ${formatCount(limit)}`);
    }
    return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** Writes beside the target and renames, so that a reader sees the old file or the whole new one. */
export function writeAtomically(path: string, contents: string | Uint8Array): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A rename would replace a device, a pipe or a link, not write to it.
    if (existing && !existing.isFile()) writeFileSync(path, contents);
    else replace(existing ? realpathSync(path) : path, contents, existing?.mode);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

function replace(path: string, contents: string | Uint8Array, mode: number | undefined): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, contents, { mode });
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** Fails now, and not after a long solve, if the path could not be written. */
export function requireWritable(path: string): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new Error(CAUSES.EISDIR);
    if (/[\\/]$/.test(path)) throw new Error("it is the name of a folder");
    if (existing) accessSync(path, constants.W_OK);
    // A file is replaced by renaming, which writes to its folder.
    if (!existing || existing.isFile()) accessSync(dirname(existing ? realpathSync(path) : path), constants.W_OK);
  } catch (error) {
    throw fileError("write", path, error);
  }
}
