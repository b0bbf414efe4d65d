import { Inflate, unzipSync } from "fflate";

/** A file inside a zip archive. */
export interface ZipPart {
  readonly name: string;
  /** Its size once unpacked, as the archive states it. */
  readonly declaredSize: number;
  readonly isDeflated: boolean;
  readonly packed: Uint8Array;
}

/** Deflate expands at most about a thousandfold, so a piece this long unpacks to 16 MB or less. */
const PIECE_LENGTH = 2 ** 14;
const END_SIGNATURE = 0x06054b50;
/** In a 32-bit field, says that the value is in a ZIP64 record. */
const IN_ZIP64 = 0xffffffff;

/**
 * The parts of an archive, still packed. fflate lists them, but unpacks a listed part only whole, so their places are
 * taken from the central directory. A damaged archive throws.
 */
export function zipParts(bytes: Uint8Array): ZipPart[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const short = (at: number): number => view.getUint16(at, true);
  const long = (at: number): number => view.getUint32(at, true);
  const headerOf = (entry: number): number => {
    if (long(entry + 42) !== IN_ZIP64) return long(entry + 42);
    let field = entry + 46 + short(entry + 28);
    while (short(field) !== 1) field += 4 + short(field + 2);
    const sizesBefore = [20, 24].filter((size) => long(entry + size) === IN_ZIP64).length;
    return long(field + 4 + 8 * sizesBefore);
  };
  const firstEntry = (): number => {
    let end = bytes.length - 22;
    while (long(end) !== END_SIGNATURE) end--;
    return long(end + 16) === IN_ZIP64 ? long(long(end - 12) + 48) : long(end + 16);
  };

  const parts: ZipPart[] = [];
  let entry: number | undefined;
  unzipSync(bytes, {
    filter({ name, size, originalSize, compression }) {
      entry ??= firstEntry();
      const header = headerOf(entry);
      const start = header + 30 + short(header + 26) + short(header + 28);
      const packed = bytes.subarray(start, start + size);
      parts.push({ name, declaredSize: originalSize, isDeflated: compression === 8, packed });
      entry += 46 + short(entry + 28) + short(entry + 30) + short(entry + 32);
      return false;
    },
  });
  return parts;
}

/** Unpacks a part a piece at a time, so that `visit` can stop it by throwing. */
export function unpackInPieces({ packed, isDeflated }: ZipPart, visit: (piece: Uint8Array) => void): void {
  const inflate = new Inflate(visit);
  for (let start = 0; start < packed.length; start += PIECE_LENGTH) {
    const piece = packed.subarray(start, start + PIECE_LENGTH);
    if (isDeflated) inflate.push(piece, start + PIECE_LENGTH >= packed.length);
    else visit(piece);
  }
}
