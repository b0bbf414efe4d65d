import { Parser, type TokenType, tokTypes } from "acorn";
import { quote } from "../../formats/file-errors.js";
import { formatCount } from "../../formats/limits.js";
import { FormulaError, type FormulaSource, type Span } from "./formula-error.js";

const FORMULA_LIMITS = {
  /** Characters of a whole text. */
  length: 1_000_000,
  /** Names, numbers and signs in one formula. Acorn takes a stack frame for each operator of a chain. */
  tokens: 5000,
  /** Open brackets, signs, powers and conditions. */
  nesting: 100,
} as const;

export const STRAY_COMMA = "a comma only separates a function's arguments. Write decimals with a point.";

/** The part of ESTree that formulas can produce. */
export type Syntax = Span &
  (
    | { type: "Literal"; value: number }
    | { type: "Identifier"; name: string }
    | { type: "ParenthesizedExpression"; expression: Syntax }
    | { type: "UnaryExpression"; operator: string; argument: Syntax }
    | { type: "BinaryExpression" | "LogicalExpression"; operator: string; left: Syntax; right: Syntax }
    | { type: "ConditionalExpression"; test: Syntax; consequent: Syntax; alternate: Syntax }
    | { type: "CallExpression"; callee: Syntax; arguments: Syntax[] }
    | { type: "MemberExpression"; object: Syntax; property: Syntax }
    | { type: "SequenceExpression" }
  );

/** The members of acorn's parser that plugins build on. Its type declarations leave them out. */
declare class PluginBase {
  constructor(options: object, input: string);
  pos: number;
  start: number;
  end: number;
  lastTokEnd: number;
  type: TokenType;
  value: string;
  next(): void;
  nextToken(): void;
  eat(type: TokenType): boolean;
  finishToken(type: TokenType, value?: string): void;
  readNumber(startsWithDot: boolean): void;
  parseExprSubscripts(): Syntax;
  parseExprOp(left: Syntax, start: number, location: undefined, precedence: number): Syntax;
  parseMaybeAssign(): Syntax;
}

const { relational, plusMin, star, slash, starstar, parenL, parenR, bracketL, bracketR, semi } = tokTypes;

/** Each spelling of a sign, with its token and its meaning. Longer spellings are tried first. */
const SIGNS: ReadonlyMap<string, readonly [TokenType, string]> = new Map(
  (
    [
      [plusMin, "+"],
      [plusMin, "-", "−", "–"],
      [star, "*", "×", "·", "⋅"],
      [slash, "/", "÷"],
      [starstar, "^", "**"],
      [relational, "=", "==", "==="],
      [relational, "!=", "!==", "≠"],
      [relational, "<=", "≤"],
      [relational, ">=", "≥"],
      [relational, "<"],
      [relational, ">"],
      [tokTypes.logicalAND, "&&"],
      [tokTypes.logicalOR, "||"],
      [tokTypes.prefix, "!"],
      [tokTypes.question, "?"],
      [tokTypes.colon, ":"],
      [tokTypes.comma, ","],
      [semi, ";"],
      [parenL, "("],
      [parenR, ")"],
      [bracketL, "["],
      [bracketR, "]"],
    ] as const
  ).flatMap(([type, ...spellings]) => spellings.map((spelling) => [spelling, [type, spellings[0]]] as const)),
);

const NAME = /^(?:[\p{L}_](?:[\p{L}\p{M}\p{Nd}_₀-₉]|\.(?=\p{L}))*|\$\{\d+\})/u;
const QUOTED_NAME = /^(?:"[^"\r\n]*"|'[^'\r\n]*'|`[^`\r\n]*`|“[^”\r\n]*”|‘[^’\r\n]*’)/;
const NAME_LENGTH = 1000;
/** Acorn's precedence of comparisons. */
const COMPARISON_PRECEDENCE = 7;
const VALUE_ENDS: readonly TokenType[] = [tokTypes.name, tokTypes.num, parenR, bracketR];

/**
 * Acorn, with a plugin for mathematical notation: `^` is a power that binds more tightly than a sign, `=` compares,
 * no word is reserved, quotes make a name, and `#` starts a comment. JavaScript's other tokens are never produced.
 */
export class FormulaParser extends (Parser as unknown as typeof PluginBase) {
  private tokenCount = 0;
  private nesting = 0;
  private openBrackets = 0;

  constructor(
    readonly source: FormulaSource,
    /** Whether a line break after a complete formula ends it, as a semicolon does. */
    private readonly hasStatements = false,
  ) {
    // Strict mode refuses 010, which would otherwise be eight.
    super({ ecmaVersion: 5, sourceType: "module", preserveParens: true }, source.text);
    if (source.text.length > FORMULA_LIMITS.length) {
      this.fail({ start: 0, end: 0 }, `the text is longer than ${formatCount(FORMULA_LIMITS.length)} characters.`);
    }
    this.nextToken();
  }

  get isAtEnd(): boolean {
    return this.type === tokTypes.eof;
  }

  get token(): Span {
    return { start: this.start, end: this.end };
  }

  /** The current token as it was typed, so that a quoted name is never taken for a keyword. */
  get spelling(): string {
    return this.source.text.slice(this.start, this.end);
  }

  /** Moves past the current token if it is this sign. A line break that ends a statement is ";". */
  skip(sign: string): boolean {
    return this.type !== tokTypes.name && this.value === sign && this.eat(this.type);
  }

  /** A formula, with any comparisons. */
  readFormula(): Syntax {
    this.tokenCount = 1;
    return this.parseMaybeAssign();
  }

  /** A formula up to its first comparison. */
  readSide(): Syntax {
    this.tokenCount = 1;
    const { start } = this;
    return this.parseExprOp(this.parseMaybeUnary(), start, undefined, COMPARISON_PRECEDENCE);
  }

  fail(span: Span, reason: string): never {
    throw new FormulaError(this.source, span, reason);
  }

  unexpected(): never {
    const { token, type, spelling } = this;
    if (this.isAtEnd || type === semi) {
      const place = { start: this.lastTokEnd, end: this.lastTokEnd };
      this.fail(place, this.openBrackets > 0 ? "a bracket is not closed." : "the formula is incomplete.");
    }
    if (type === tokTypes.comma) this.fail(token, STRAY_COMMA);
    const isValue = type === tokTypes.name || type === tokTypes.num;
    const hint = isValue ? " Write * for a product, and put a name with spaces in quotes." : "";
    this.fail(token, `${quote(spelling)} was not expected here.${hint}`);
  }

  // The methods below replace acorn's own.

  protected skipSpace(): void {
    const { text } = this.source;
    const stopsAtBreak = this.hasStatements && this.openBrackets === 0 && VALUE_ENDS.includes(this.type);
    for (let isComment = false; this.pos < text.length; this.pos++) {
      const character = text[this.pos];
      const isBreak = character === "\n" || character === "\r";
      isComment = !isBreak && (isComment || character === "#");
      if (isBreak ? stopsAtBreak : !isComment && !/[\s\u200b]/.test(character)) return;
    }
  }

  protected readToken(): void {
    const ahead = this.source.text.slice(this.pos, this.pos + NAME_LENGTH);
    if (++this.tokenCount > FORMULA_LIMITS.tokens) {
      this.raise(this.pos, `the formula has more than ${formatCount(FORMULA_LIMITS.tokens)} names, numbers and signs.`);
    }
    if (/^\.?\d/.test(ahead)) this.readNumber(ahead[0] === ".");
    else this.readNameOrSign(ahead);
  }

  override parseMaybeAssign(): Syntax {
    return this.nested(() => super.parseMaybeAssign());
  }

  /** unary = sign unary | primary [^ unary]. So −x^2 is −(x^2), 2^−x is allowed, and a^b^c is a^(b^c). */
  protected parseMaybeUnary(): Syntax {
    const { start, value: operator } = this;
    if (this.eat(plusMin) || this.eat(tokTypes.prefix)) {
      const argument = this.nested(() => this.parseMaybeUnary());
      return { type: "UnaryExpression", operator, argument, start, end: argument.end };
    }
    // Where a value is due, acorn would read a slash as the start of a regular expression.
    if (this.type === slash || this.type === bracketL) this.unexpected();
    const left = this.parseExprSubscripts();
    if (!this.eat(starstar)) return left;
    const right = this.nested(() => this.parseMaybeUnary());
    return { type: "BinaryExpression", operator: "^", left, right, start, end: right.end };
  }

  protected checkUnreserved(): void {}

  protected raise(position: number, message: string): never {
    const span = { start: position, end: position + 1 };
    if (message.startsWith("Identifier directly")) this.fail(span, "write * between a number and a name.");
    this.fail(span, message === "Invalid number" ? "this number is malformed, or starts with a needless 0." : message);
  }

  private readNameOrSign(ahead: string): void {
    const quoted = QUOTED_NAME.exec(ahead)?.[0];
    const name = quoted ?? NAME.exec(ahead)?.[0];
    if (name !== undefined) {
      if (name.length === NAME_LENGTH) this.raise(this.pos, "this name is too long.");
      this.pos += name.length;
      this.finishToken(tokTypes.name, (quoted?.slice(1, -1) ?? name).normalize());
      return;
    }
    const spelling = [3, 2, 1].map((length) => ahead.slice(0, length)).find((text) => SIGNS.has(text));
    const sign = SIGNS.get(/^[\r\n]/.test(ahead) ? ";" : (spelling ?? ""));
    if (!sign) this.raise(this.pos, strayCharacter(String.fromCodePoint(ahead.codePointAt(0) ?? 0)));
    const [type, meaning] = sign;
    if (type === parenL || type === bracketL) this.openBrackets++;
    if (type === parenR || type === bracketR) this.openBrackets--;
    if (type === semi) this.tokenCount = 0;
    this.pos += spelling?.length ?? 1;
    this.finishToken(type, meaning);
  }

  private nested(parse: () => Syntax): Syntax {
    if (this.nesting++ > FORMULA_LIMITS.nesting) {
      this.fail(this.token, `the formula is nested more than ${FORMULA_LIMITS.nesting} deep.`);
    }
    const syntax = parse();
    this.nesting--;
    return syntax;
  }
}

function strayCharacter(character: string): string {
  if (/["'`“‘]/.test(character)) return "this quote is not closed.";
  if (/[²³]/.test(character)) return "write a power with ^, as in x^2.";
  if (character === "~") return "write = between the two sides.";
  return `${quote(character)} has no meaning in a formula. A name that contains it goes in quotes.`;
}
