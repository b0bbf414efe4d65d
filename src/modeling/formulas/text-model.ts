import { ExpressionGraph, type NodeId } from "../../expression/graph.js";
import { quote } from "../../formats/file-errors.js";
import type { AlgebraicModel } from "../../problem/problem.js";
import { suggest } from "../../support/spelling.js";
import { admitsValue, toRow } from "./comparison.js";
import { type Formula, toFormula } from "./formula.js";
import type { Span } from "./formula-error.js";
import { CONSTANTS } from "./functions.js";
import { Instantiator, nodeOf, type Term } from "./instantiator.js";
import { FormulaParser, type Syntax } from "./syntax.js";

interface Range {
  readonly name: string;
  readonly lower: number;
  readonly upper: number;
}

/** The words that begin a statement, for an editor's highlighting. */
export const KEYWORDS: readonly string[] = ["var", "let", "minimize", "maximize", "minimise", "maximise", "subject"];

/**
 * Reads a model typed as text, a statement to a line. docs/modelling.md has the grammar.
 * A mistake is thrown as a `FormulaError`, which has its range.
 */
export function parseTextModel(text: string, fileName = "model"): AlgebraicModel {
  return new TextModelReader(new FormulaParser({ text, name: fileName }, true)).read();
}

class TextModelReader {
  private readonly graph = new ExpressionGraph();
  private readonly scope = new Map<string, Term>();
  private readonly variables: (Range & { readonly start: number })[] = [];
  private readonly rows: (Range & { readonly node: NodeId })[] = [];
  private readonly rowNames = new Set<string>();
  private objective?: { readonly node: NodeId; readonly maximize: boolean };

  constructor(private readonly parser: FormulaParser) {}

  read(): AlgebraicModel {
    const { parser, graph, variables, rows } = this;
    while (!parser.isAtEnd) if (!parser.skip(";")) this.statement();
    if (variables.length === 0) this.fail({ start: 0, end: 0 }, 'the model has no variables. Declare one: "var x".');
    return {
      graph,
      objective: this.objective?.node ?? graph.constant(0),
      maximize: this.objective?.maximize ?? false,
      constraints: Int32Array.from(rows, (row) => row.node),
      constraintLower: Float64Array.from(rows, (row) => row.lower),
      constraintUpper: Float64Array.from(rows, (row) => row.upper),
      lower: Float64Array.from(variables, (variable) => variable.lower),
      upper: Float64Array.from(variables, (variable) => variable.upper),
      start: Float64Array.from(variables, (variable) => variable.start),
      variableName: (index) => variables[index].name,
      constraintName: (index) => rows[index].name,
    };
  }

  private statement(): void {
    const { parser } = this;
    const { token } = parser;
    const keyword = KEYWORDS.find((word) => this.skipWord(word));
    if (keyword === "subject") {
      if (!this.skipWord("to")) this.fail(token, 'write "subject to".');
      parser.skip(":");
      return;
    }
    if (keyword === "var") this.declareVariables();
    else if (keyword === "let") this.define();
    else if (keyword) this.setObjective(keyword.startsWith("max"), token);
    else this.addConstraint();
    if (!parser.isAtEnd && !parser.skip(";")) parser.unexpected();
  }

  /** var [bound <=] name {, name} [<= bound] [start value], with >= likewise. */
  private declareVariables(): void {
    const { parser } = this;
    const bounds: { lower?: number; upper?: number } = {};
    const setBound = (side: "lower" | "upper", syntax: Syntax): void => {
      if (bounds[side] !== undefined) this.fail(syntax, `the variable already has its ${side} bound.`);
      bounds[side] = this.number(syntax);
    };
    const { start: from } = parser;
    const names = [parser.readSide()];
    const [first] = names;
    const isBound = first.type !== "Identifier" || this.scope.has(first.name) || first.name === "Infinity";
    const leading = isBound ? this.skipRelation() : undefined;
    if (leading) {
      setBound(leading === "<=" ? "lower" : "upper", first);
      names[0] = parser.readSide();
    }
    while (parser.skip(",")) names.push(parser.readSide());
    for (let relation = this.skipRelation(); relation; relation = this.skipRelation()) {
      setBound(relation === "<=" ? "upper" : "lower", parser.readSide());
    }
    if (parser.spelling === "=") this.fail(parser.token, 'give a first guess with "start", as in "var x start 1".');
    const start = this.skipWord("start") ? this.number(parser.readSide()) : 0;
    const { lower = -Infinity, upper = Infinity } = bounds;
    const whole = { start: from, end: parser.lastTokEnd };
    if (!Number.isFinite(start)) this.fail(whole, "the start must be finite.");
    this.checkBounds(lower, upper, whole);
    for (const syntax of names) {
      const name = this.declare(syntax, { node: this.graph.variable(this.variables.length) });
      this.variables.push({ name, lower, upper, start });
    }
  }

  /** let name = formula. */
  private define(): void {
    const { parser } = this;
    const name = parser.readSide();
    if (!parser.skip("=")) this.fail(name, 'write "let name = formula".');
    this.declare(name, this.value(parser.readFormula()));
  }

  private setObjective(maximize: boolean, keyword: Span): void {
    const { parser } = this;
    if (this.objective) this.fail(keyword, "the model already has an objective.");
    parser.skip(":");
    parser.skip(";");
    this.objective = { node: nodeOf(this.graph, this.value(parser.readFormula())), maximize };
  }

  /** [name:] comparison. */
  private addConstraint(): void {
    const { parser, graph, rows } = this;
    let syntax = parser.readFormula();
    let name = `constraint ${rows.length + 1}`;
    if (syntax.type === "Identifier" && parser.skip(":")) {
      if (this.rowNames.has(syntax.name))
        this.fail(syntax, `there is already a constraint named ${quote(syntax.name)}.`);
      name = syntax.name;
      this.rowNames.add(name);
      syntax = parser.readFormula();
    }
    const formula = toFormula(parser.source, syntax);
    if (formula.relations.length === 0) {
      if (syntax.type !== "Identifier" && !parser.isAtEnd && !parser.skip(";")) parser.unexpected();
      this.fail(
        syntax,
        "a line starts with var, let, minimize or maximize, or is a constraint with <=, >= or =. " +
          "To continue a line, end it with an operator.",
      );
    }
    const row = toRow(formula, this.sides(formula), graph, (term) => typeof term === "number");
    const [lower, upper] = [row.lower as number, row.upper as number];
    this.checkBounds(lower, upper, syntax);
    rows.push({ name, lower, upper, node: nodeOf(graph, row.body) });
  }

  private declare(syntax: Syntax, term: Term): string {
    if (syntax.type !== "Identifier") this.fail(syntax, "a name was expected here.");
    if (this.scope.has(syntax.name)) this.fail(syntax, `${quote(syntax.name)} is already declared.`);
    this.scope.set(syntax.name, term);
    return syntax.name;
  }

  private sides(formula: Formula): Term[] {
    const instantiator = new Instantiator(formula, this.graph);
    for (const use of formula.names) {
      const term = this.scope.get(use.name) ?? CONSTANTS.get(use.name);
      if (term === undefined) {
        const advice = this.scope.size > 0 ? ` ${suggest(use.name, [...this.scope.keys()])}` : "";
        this.fail(use, `${quote(use.name)} is not declared by a var or let above.${advice}`);
      }
      if (typeof term === "number") instantiator.bindNumber(use.step, term);
      else instantiator.bindNode(use.step, term.node);
    }
    instantiator.run();
    return formula.sides.map((side) => instantiator.term(side.step));
  }

  private value(syntax: Syntax): Term {
    const formula = toFormula(this.parser.source, syntax);
    if (formula.relations.length > 0) this.fail(syntax, "a comparison is a constraint, and takes a line of its own.");
    const [term] = this.sides(formula);
    if (Number.isNaN(term)) this.fail(syntax, "this is not a number.");
    return term;
  }

  private number(syntax: Syntax): number {
    const term = this.value(syntax);
    if (typeof term !== "number")
      this.fail(syntax, "a bound or start cannot depend on a variable. Write a constraint.");
    return term;
  }

  private checkBounds(lower: number, upper: number, span: Span): void {
    if (!admitsValue(lower, upper)) this.fail(span, `no number lies between the bounds ${lower} and ${upper}.`);
  }

  private skipRelation(): string | undefined {
    return ["<=", ">="].find((relation) => this.parser.skip(relation));
  }

  private skipWord(word: string): boolean {
    if (this.parser.spelling.toLowerCase() !== word) return false;
    this.parser.next();
    return true;
  }

  private fail(span: Span, reason: string): never {
    return this.parser.fail(span, reason);
  }
}
