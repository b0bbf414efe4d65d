import { ExpressionGraph, type NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { quote } from "../file-errors.js";
import { pastLimit, type ReadLimits } from "../limits.js";
import { unknownCode } from "./card-values.js";
import type { Card, CardReader } from "./cards.js";
import type { Typed } from "./fortran-operations.js";
import { fortranText, parseFortran } from "./fortran-parser.js";
import type { FunctionType, Instances } from "./instances.js";
import { functionSections } from "./sections.js";

/** The type whose cards are being read. */
interface OpenType {
  readonly type: FunctionType;
  readonly values: Map<string, Typed>;
  /** The elemental variables, which an internal variable of the same name hides from expressions. */
  readonly slots: Map<string, NodeId>;
  readonly internalVariables: Map<string, NodeId | undefined>;
}

/**
 * The ELEMENTS or GROUPS part of a file, as one graph in which variable k is slot k of whichever type uses it.
 * G and H cards are skipped, because derivatives are taken from F.
 */
export class FunctionPart {
  readonly graph = new ExpressionGraph();
  /** The node of each type's F card. */
  readonly formulas = new Map<FunctionType, NodeId>();
  /** Nodes that have no value, each with a function that says why. It is an error only if a type in use needs one. */
  readonly faults = new Map<NodeId, () => never>();

  /** The letter that TEMPORARIES declares each name with. */
  private readonly declarations = new Map<string, string>();
  private readonly globals = new Map<string, Typed>();
  private open: OpenType | undefined;
  private length = 0;

  constructor(
    readonly instances: Instances,
    private readonly limits: ReadLimits,
  ) {}

  /** Reads from after the part's header to its ENDATA. */
  read(reader: CardReader): void {
    const types = new Map(this.instances.types.map((type) => [type.name, type]));
    let section: string | undefined;
    let card = this.nextCard(reader);
    while (card.header !== "ENDATA") {
      let next = this.nextCard(reader);
      if (card.header !== undefined) {
        if (!functionSections.includes(card.header))
          card.fail(`${quote(card.header)} is not a section of a function part`);
        section = card.header;
        this.open = undefined;
      } else if (section === "TEMPORARIES") {
        if (!/^[RILMF]$/.test(card.code)) unknownCode(card);
        this.declarations.set(fortranText(card.name(2)).replace(/\(.*/, ""), card.code);
      } else if (section === "INDIVIDUALS" && card.code === "T") {
        this.openType(types.get(card.name(2)) ?? card.fail(`the type ${quote(card.name(2))} is not in the data part`));
      } else if (section !== undefined && card.code === "R") {
        this.addToInternalVariable(card);
      } else if (section !== undefined && !isDerivative(card)) {
        let text = card.expression;
        for (; next.header === undefined && next.code === `${card.code}+`; next = this.nextCard(reader))
          text += next.expression;
        this.runStatement(card, text);
      }
      card = next;
    }
  }

  /** Counts characters, or work that takes about as long, against the limit. */
  charge(card: Card, length: number): void {
    this.length += length;
    const limit = this.limits.sifFunctionLength;
    if (this.length > limit) card.fail(pastLimit("the formulas come to", limit, "characters"));
  }

  private nextCard(reader: CardReader): Card {
    const card = reader.nextInPart();
    if (!isDerivative(card)) this.charge(card, 24 + card.expression.length);
    return card;
  }

  private openType(type: FunctionType): void {
    this.charge(type.card, 10 * (type.slots.size + type.internalVariables.size));
    const slots = new Map(
      [...type.slots.values()].map((slot) => [fortranText(slot.name), this.graph.variable(slot.position)]),
    );
    this.open = {
      type,
      slots,
      values: new Map([...slots].map(([name, node]) => [name, { node, isInteger: false }])),
      internalVariables: new Map([...type.internalVariables].map((name) => [fortranText(name), undefined])),
    };
  }

  private addToInternalVariable(card: Card): void {
    const { slots, values, internalVariables } = this.open ?? card.fail("an R card must follow a T card");
    const name = fortranText(card.name(2));
    if (!internalVariables.has(name)) card.fail(`${quote(name)} is not an internal variable of this type`);
    const earlier = internalVariables.get(name);
    const terms = earlier === undefined ? [] : [earlier];
    const weights = earlier === undefined ? [] : [1];
    for (const field of [3, 5] as const) {
      const slot = fortranText(card.name(field));
      if (slot === "") continue;
      terms.push(slots.get(slot) ?? card.fail(`${quote(slot)} is not an elemental variable of this type`));
      weights.push(card.number(field === 3 ? 4 : 6));
    }
    const node = terms.length === 1 && weights[0] === 1 ? terms[0] : this.graph.sum(terms, weights);
    internalVariables.set(name, node);
    values.set(name, { node, isInteger: false });
  }

  private runStatement(card: Card, text: string): void {
    if (!/^[AIEF]$/.test(card.code)) unknownCode(card);
    const value = parseFortran(text, {
      graph: this.graph,
      nestingLimit: this.limits.sifNesting,
      lookUp: (name) => this.lookUp(card, name),
      unknownCall: (name) => this.unknownCall(card, name),
      fail: card.fail,
    });
    if (card.code === "F") {
      this.formulas.set((this.open ?? card.fail("an F card must follow a T card")).type, value.node);
      return;
    }
    const target = fortranText(card.name(card.code === "A" ? 2 : 3));
    const isInteger = this.declarations.get(target) === "I";
    let node = isInteger && !value.isInteger ? this.graph.unary(Op.Trunc, value.node) : value.node;
    if (card.code !== "A") node = this.conditionally(card, node, this.find(target)?.node);
    (this.open?.values ?? this.globals).set(target, { node, isInteger });
  }

  /** What the target of an I or E card holds afterwards. */
  private conditionally(card: Card, assigned: NodeId, before: NodeId | undefined): NodeId {
    const { graph } = this;
    const condition = this.lookUp(card, fortranText(card.name(2))).node;
    // Where the condition fails, Fortran leaves the value undefined, so the assigned one serves as well as any.
    if (before === undefined) return assigned;
    return card.code === "I" ? graph.select(condition, assigned, before) : graph.select(condition, before, assigned);
  }

  private find(name: string): Typed | undefined {
    return this.open?.values.get(name) ?? this.globals.get(name);
  }

  private lookUp(card: Card, name: string): Typed {
    return this.find(name) ?? this.fault(card, `${quote(name)} is used before it has a value`);
  }

  private unknownCall(card: Card, name: string): Typed {
    const declaration = this.declarations.get(name);
    if (declaration === "F") card.fail(`${quote(name)} is an external Fortran function, which Tamis cannot run`);
    const isArray = declaration !== undefined && declaration !== "M";
    return this.fault(
      card,
      `${quote(name)} is ${isArray ? "an array, which is not supported" : "not a known function"}`,
    );
  }

  private fault(card: Card, cause: string): Typed {
    const node = this.graph.constant(Number.NaN);
    this.faults.set(node, () => card.fail(cause));
    return { node, isInteger: false };
  }
}

function isDerivative({ code }: Card): boolean {
  return /^[GH]\+?$/.test(code);
}
