import { TamisError } from "../../support/errors.js";
import { formatCount } from "../limits.js";
import type { TableLimits } from "./options.js";
import { unpackInPieces, zipParts } from "./zip-parts.js";

/** The opening of a row, or the address of a row or cell. */
const PLACE = /[<:]row[\s/>]|\br\s*=\s*["']([A-Z]*)([^"'<]*)["']/g;
const LONGEST_TAG = 1000;

/** The rectangle that a sheet's cells span, found from its XML as that arrives. */
class Span {
  columns = 1;
  private lastRow = 0;
  private rowTags = 0;
  private openTag = "";
  private readonly decoder = new TextDecoder();

  get rows(): number {
    return Math.max(this.lastRow, this.rowTags);
  }

  add(piece: Uint8Array): void {
    const text = this.openTag + this.decoder.decode(piece);
    const lastTag = text.lastIndexOf("<");
    const isCut = lastTag > text.lastIndexOf(">") && text.length - lastTag < LONGEST_TAG;
    this.openTag = isCut ? text.slice(lastTag) : "";
    for (const match of (isCut ? text.slice(0, lastTag) : text).matchAll(PLACE)) {
      if (match[1] === undefined) this.rowTags++;
      else this.include(match[1], Number(match[2]));
    }
  }

  private include(letters: string, row: number): void {
    if (Number.isNaN(row)) return;
    let column = 0;
    for (let k = 0; k < letters.length; k++) column = 26 * column + letters.charCodeAt(k) - 64;
    this.lastRow = Math.max(this.lastRow, row);
    this.columns = Math.max(this.columns, column);
  }
}

/** A small file can unpack to gigabytes, or name one far cell, for which the reader would fill the whole rectangle. */
export function checkWorkbookSize(bytes: Uint8Array, fileName: string, limits: TableLimits): void {
  const requireWithin = (count: number, limit: number, subject: string, unit: string): void => {
    if (count <= limit) return;
    const cause = `${subject} more than ${formatCount(limit)} ${unit}, the limit for a workbook`;
    throw new TamisError(`${fileName}: ${cause}. Save the table as CSV.`);
  };
  const parts = zipParts(bytes).filter(({ name }) => /\.xml(\.rels)?$/.test(name));
  const declared = parts.reduce((sum, { declaredSize }) => sum + declaredSize, 0);
  requireWithin(declared, limits.workbookBytes, "it unpacks to", "bytes");

  let [rows, cells] = [0, 0];
  for (const part of parts) {
    const span = new Span();
    let size = 0;
    unpackInPieces(part, (piece) => {
      size += piece.length;
      if (size > part.declaredSize) {
        throw new TamisError(`${fileName}: the workbook is damaged: it unpacks to more bytes than it declares.`);
      }
      span.add(piece);
      requireWithin(cells + span.rows * span.columns, limits.workbookCells, "the sheets span", "cells");
      requireWithin(rows + span.rows, limits.workbookRows, "the sheets span", "rows");
    });
    rows += span.rows;
    cells += span.rows * span.columns;
  }
}
