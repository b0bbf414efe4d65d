import { type Fail, lineError, quote } from "../file-errors.js";
import { expandFreeFormat } from "./free-format.js";

const fortranNumber = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[ED]([+-]?\d+)|([+-]\d+))?$/i;

/** One line of a SIF file, cut into fields by column. Conn, Gould and Toint, "The SIF reference report". */
export class Card {
  /** The section that this card opens, if it has text in column 1. */
  readonly header: string | undefined;
  /** Field 1, wherever it sits in its two columns. */
  readonly code: string;

  constructor(
    private readonly text: string,
    readonly line: number,
    private readonly fileName: string,
  ) {
    this.header = text[0] === " " ? undefined : text.slice(0, 14).trimEnd();
    this.code = text.slice(1, 3).trim();
  }

  readonly fail: Fail = (cause) => {
    const hint = this.text.includes("\t") ? " (the line holds a tab, but SIF fields are found by column)" : "";
    throw lineError(this.fileName, this.line, cause + hint);
  };

  /** The name in field 2, 3 or 5. Leading blanks belong to it. */
  name(field: 2 | 3 | 5): string {
    const start = field === 2 ? 4 : field === 3 ? 14 : 39;
    return this.isComment(field) ? "" : this.text.slice(start, start + 10).trimEnd();
  }

  number(field: 4 | 6, whenBlank = 0): number {
    const start = field === 4 ? 24 : 49;
    const digits = this.isComment(field) ? "" : this.text.slice(start, start + 12).replaceAll(" ", "");
    if (digits === "") return whenBlank;
    const parts = fortranNumber.exec(digits) ?? this.fail(`field ${field} must be a number, not ${quote(digits)}`);
    return Number(`${parts[1]}e${parts[2] ?? parts[3] ?? 0}`);
  }

  /** Field 7. */
  get expression(): string {
    return this.text.slice(24, 65);
  }

  /** What follows a header's keyword. */
  get title(): string {
    return this.text.slice(4, 24).trim();
  }

  /** Whether the file offers this card's value for the user to replace. */
  get isSetting(): boolean {
    return this.text.includes("$-PARAMETER");
  }

  private isComment(field: number): boolean {
    return (field >= 3 && this.text[14] === "$") || (field >= 5 && this.text[39] === "$");
  }
}

/** The cards of a file in order, without comments and blank lines, and with free format made fixed. */
export class CardReader {
  private position = 0;
  private line = 0;
  private isFreeFormat = false;
  /** The rest of a free-format line, last card first. */
  private pending: string[] = [];
  /** Free format lays out cards differently in the parts after the first ENDATA. */
  private inFunctionParts = false;

  constructor(
    private readonly text: string,
    private readonly fileName: string,
  ) {}

  next(): Card | undefined {
    for (let text = this.nextText(); text !== undefined; text = this.nextText()) {
      const card = new Card(text, this.line, this.fileName);
      if (card.header === "FREE FORMAT" || card.header === "FIXED FORMAT") {
        this.isFreeFormat = card.header === "FREE FORMAT";
        continue;
      }
      if (card.header === "ENDATA") {
        this.isFreeFormat = false;
        this.inFunctionParts = true;
      }
      return card;
    }
    return undefined;
  }

  /** The next card of a part that has not met its ENDATA yet. */
  nextInPart(): Card {
    return this.next() ?? this.fail("the file ends before ENDATA, so it may have been cut off");
  }

  /** Fails at the latest line read. */
  readonly fail: Fail = (cause) => {
    throw lineError(this.fileName, Math.max(this.line, 1), cause);
  };

  private nextText(): string | undefined {
    while (this.pending.length === 0 && this.position < this.text.length) {
      const start = this.position;
      const lineFeed = this.text.indexOf("\n", start);
      const end = lineFeed < 0 ? this.text.length : lineFeed;
      this.position = end + 1;
      this.line++;
      if (end === start || this.text[start] === "*") continue;
      const text = this.text.slice(start, end);
      if (this.isFreeFormat) this.pending = expandFreeFormat(text, this.inFunctionParts, this.fail).reverse();
      else if (text.trimEnd() !== "") return text;
    }
    return this.pending.pop();
  }
}
