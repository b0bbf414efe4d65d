import type { ExpressionGraph, NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { lineError, quote } from "../file-errors.js";
import { FoldingCopier } from "../folding-copier.js";
import type { FunctionPart } from "./function-part.js";
import type { FunctionType, Slot } from "./instances.js";

/** What a type's value depends on. */
interface Template {
  readonly inputs: readonly { readonly node: NodeId; readonly slot: Slot }[];
  /** In ascending order. */
  readonly operations: Int32Array;
  readonly result: NodeId;
}

/** Copies the formula of an element's or group's type into the model, with its variables and parameters filled in. */
export class Instantiator {
  private readonly templates: (Template | undefined)[];
  private copier: FoldingCopier | undefined;

  constructor(
    private readonly part: FunctionPart,
    private readonly fileName: string,
  ) {
    this.templates = part.instances.types.map(() => undefined);
  }

  /** How many operations `instantiate` would copy. */
  cost(instance: number): number {
    return this.templateOf(instance).operations.length;
  }

  /** `graph` is the same on every call. A group's one variable is `argument`; an element's are those bound to it. */
  instantiate(graph: ExpressionGraph, instance: number, argument?: NodeId): NodeId {
    const { inputs, operations, result } = this.templateOf(instance);
    this.copier ??= new FoldingCopier(this.part.graph, graph);
    const { copier } = this;
    for (const { node, slot } of inputs) {
      if (slot.isParameter) copier.bindConstant(node, this.slotValue(instance, slot));
      else copier.bindNode(node, argument ?? graph.variable(this.slotValue(instance, slot)));
    }
    for (let k = 0; k < operations.length; k++) copier.copy(operations[k]);
    return copier.result(result);
  }

  fail(instance: number, cause: string): never {
    const { instances } = this.part;
    throw lineError(this.fileName, instances.lines.items[instance], `${instances.describe(instance)} ${cause}`);
  }

  private slotValue(instance: number, slot: Slot): number {
    const value = this.part.instances.slotValue(instance, slot.position);
    if (Number.isNaN(value)) this.fail(instance, `is given nothing for ${quote(slot.name)}`);
    return value;
  }

  private templateOf(instance: number): Template {
    const type = this.part.instances.typeOf.get(instance);
    if (type < 0) this.fail(instance, "has no type");
    this.templates[type] ??= makeTemplate(this.part, this.part.instances.types[type]);
    return this.templates[type];
  }
}

function makeTemplate(part: FunctionPart, type: FunctionType): Template {
  const { graph, formulas, faults, instances } = part;
  const title = instances.noun === "element" ? "ELEMENTS" : "GROUPS";
  const result =
    formulas.get(type) ??
    type.card.fail(
      `the type ${quote(type.name)} has no F card in the ${title} part, so the file may have been cut off`,
    );
  const needed = new Set([result]);
  for (const node of needed) {
    faults.get(node)?.();
    for (let k = graph.operandStart[node]; k < graph.operandStart[node + 1]; k++) needed.add(graph.operand[k]);
  }
  // Each type repeats the global assignments that it uses.
  part.charge(type.card, needed.size);
  const nodes = Int32Array.from(needed).sort();
  const slots = [...type.slots.values()];
  const isInput = (node: NodeId): boolean => graph.operator[node] === Op.Variable;
  return {
    inputs: Array.from(nodes.filter(isInput), (node) => ({ node, slot: slots[graph.value[node]] })),
    operations: nodes.filter((node) => !isInput(node)),
    result,
  };
}
