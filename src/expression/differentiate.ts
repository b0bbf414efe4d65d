import { isBranching, type LocalDerivatives, localDerivatives } from "./derivative-rules.js";
import { Op } from "./operators.js";
import { Instruction, one, Program, type Register, zero } from "./program.js";
import { type Shape, squareToken } from "./shape.js";

interface Operation extends LocalDerivatives {
  readonly operator: number;
  readonly operands: number[];
  readonly value: Register;
  /** Whether an input affects it. */
  readonly isActive: boolean;
  /** Whether its slope can be infinite where its value is finite, as that of √x is at 0. */
  readonly isSteep: boolean;
  /**
   * In a product of a steep factor b and a smooth one a, the position of b, and otherwise −1.
   * Where a = 0 the derivative is a′·b whatever b′ is, so x²·√x must not meet 0·∞.
   */
  readonly steepFactor: number;
  /** Whether its derivatives must have no effect where its adjoint is 0: below a branch, or in a steep factor. */
  isConditional: boolean;
}

/** The entries of a term's Hessian that are not identically 0, for one triangle. */
export interface TermHessian {
  readonly entries: Register[];
  /** The two inputs of each entry. */
  readonly firstInput: number[];
  readonly secondInput: number[];
}

/** Writes the code for the value, gradient and Hessian of a shape's terms. */
export class Differentiator {
  readonly program = new Program();
  readonly value: Register;
  /** Which of the shape's data are the nodes of parameters. */
  readonly parameterData: number[] = [];
  private readonly operations: Operation[] = [];
  /** The operation of each input. */
  private readonly inputs: number[] = [];
  private readonly weight: Register;
  private dataRead = 0;

  constructor(private readonly shape: Shape) {
    const { operations } = this;
    const { tape } = shape;
    this.weight = this.readDatum();
    for (let at = 0; at < tape.length; ) {
      const operator = tape[at++];
      const count = operator === Op.Sum ? tape[at++] : operandCount(operator);
      operations.push(this.operation(operator, tape.slice(at, at + count)));
      at += operator === Op.Power ? count + 1 : count;
    }
    for (let k = operations.length - 1; k >= 0; k--) {
      const { operands, steepFactor } = operations[k];
      if (steepFactor >= 0) operations[operands[steepFactor]].isConditional = true;
      if (!operations[k].isConditional && !isBranching(operations[k].operator)) continue;
      for (const operand of operands) operations[operand].isConditional = true;
    }
    this.value = this.program.multiply(this.weight, operations[operations.length - 1].value);
  }

  /** The partial derivative by each input, in reverse mode. */
  gradient(): Register[] {
    const adjoints = this.adjoints(this.weight);
    return this.inputs.map((input) => adjoints[input]);
  }

  /**
   * The Hessian times the row's multiplier: the sum over operations v = φ(a, b) of v̄·[∇a ∇b]·φ″·[∇a ∇b]ᵀ.
   * The coefficient of ∇v∇vᵀ is handed down through operations of one operand, so a chain forms that product once.
   */
  hessian(): TermHessian {
    const { program, operations } = this;
    const size = this.inputs.length;
    const adjoints = this.adjoints(program.multiply(program.load(Instruction.Multiplier), this.weight));
    const gradients = this.forwardGradients();
    const squares = zeros(operations.length);
    const lower = zeros(size * size);
    for (let v = operations.length - 1; v >= 0; v--) {
      const operation = operations[v];
      const { operands, slopes, curvatures } = operation;
      if (!operation.isActive) continue;
      const sole = this.soleActiveOperand(operation);
      if (sole >= 0) {
        const pushed = this.chain(operation, squares[v], program.square(slopes[sole]));
        squares[operands[sole]] = program.add(squares[operands[sole]], pushed);
      } else {
        this.addProduct(lower, operation, squares[v], gradients[v], gradients[v]);
      }
      for (let k = 0; k < curvatures.length; k++) {
        const a = operands[k >> 1];
        const b = operands[(k + 1) >> 1];
        if (curvatures[k] === zero || !operations[a].isActive || !operations[b].isActive) continue;
        const coefficient = this.times(operation, adjoints[v], curvatures[k]);
        if (k === 1 && operation.steepFactor >= 0) {
          const [steep, smooth] = operation.steepFactor === 0 ? [a, b] : [b, a];
          this.addSteepProducts(lower, operation, coefficient, gradients[smooth], gradients[steep]);
        } else if (k === 1) {
          this.addProduct(lower, operation, coefficient, gradients[a], gradients[b]);
          this.addProduct(lower, operation, coefficient, gradients[b], gradients[a]);
        } else {
          squares[a] = program.add(squares[a], coefficient);
        }
      }
    }
    const hessian: TermHessian = { entries: [], firstInput: [], secondInput: [] };
    for (let k = 0; k < lower.length; k++) {
      if (lower[k] === zero) continue;
      hessian.entries.push(lower[k]);
      hessian.firstInput.push(Math.floor(k / size));
      hessian.secondInput.push(k % size);
    }
    return hessian;
  }

  private readDatum(): Register {
    const index = this.dataRead++;
    if (this.shape.columns[index]) return this.program.load(Instruction.Datum, index);
    return this.program.constant(this.shape.firstData[index]);
  }

  private operation(operator: number, operands: number[]): Operation {
    const { program, operations } = this;
    let value: Register;
    let slopes: Register[] = [];
    let curvatures: Register[] = [];
    if (operator === Op.Variable) {
      value = program.load(Instruction.Input, this.inputs.length);
      this.inputs.push(operations.length);
    } else if (operator === Op.Parameter) {
      this.parameterData.push(this.dataRead);
      value = program.load(Instruction.Datum, this.dataRead++);
    } else if (operator === Op.Constant) {
      value = this.readDatum();
    } else if (operator === Op.Sum) {
      value = this.readDatum();
      for (const operand of operands) {
        const weight = this.readDatum();
        slopes.push(weight);
        value = program.add(value, program.multiply(weight, operations[operand].value));
      }
    } else if (operator === squareToken) {
      const base = operations[operands[0]].value;
      value = program.square(base);
      slopes = [program.add(base, base)];
      curvatures = [program.constant(2)];
    } else {
      const a = operations[operands[0]].value;
      const b = operands.length > 1 ? operations[operands[1]].value : zero;
      const c = operands.length > 2 ? operations[operands[2]].value : zero;
      value = operator === Op.Power ? program.power(a, b) : program.apply(operator, a, b, c);
      ({ slopes, curvatures } = localDerivatives(program, operator, a, b, value));
    }
    let isActive = operator === Op.Variable;
    for (let k = 0; k < operands.length; k++) {
      if (operations[operands[k]].isActive) isActive ||= slopes[k] !== zero;
      else slopes[k] = zero;
    }
    const isSteep = isActive && this.isSteep(operator, operands);
    const steepFactor = isSteep && operator === Op.Multiply ? this.steepFactor(operands) : -1;
    return { operator, operands, value, slopes, curvatures, isActive, isSteep, steepFactor, isConditional: false };
  }

  private isSteep(operator: number, operands: number[]): boolean {
    const { program, operations } = this;
    if (operator === Op.Sqrt || operator === Op.Cbrt) return true;
    if (operator === Op.Power) {
      const exponent = operations[operands[1]].value;
      if (!program.isConstant(exponent) || (program.values[exponent] > 0 && program.values[exponent] < 1)) return true;
    }
    return operands.some((operand) => operations[operand].isSteep);
  }

  private steepFactor(operands: number[]): number {
    const smooth = operands.findIndex(
      (operand) => this.operations[operand].isActive && !this.operations[operand].isSteep,
    );
    return smooth < 0 ? -1 : 1 - smooth;
  }

  private adjoints(seed: Register): Register[] {
    const { program, operations } = this;
    const adjoints = zeros(operations.length);
    adjoints[operations.length - 1] = seed;
    for (let v = operations.length - 1; v >= 0; v--) {
      const { operands, slopes } = operations[v];
      for (let k = 0; k < operands.length; k++) {
        adjoints[operands[k]] = program.add(adjoints[operands[k]], this.chain(operations[v], adjoints[v], slopes[k]));
      }
    }
    return adjoints;
  }

  /** Each operation's derivative by each input. Code that no entry of the Hessian needs is dropped later. */
  private forwardGradients(): Register[][] {
    const { program, operations, inputs } = this;
    const gradients: Register[][] = [];
    for (const { operator, operands, slopes, steepFactor } of operations) {
      const gradient = zeros(inputs.length);
      if (operator === Op.Variable) gradient[inputs.indexOf(gradients.length)] = one;
      for (let k = 0; k < operands.length; k++) {
        const inner = gradients[operands[k]];
        for (let i = 0; i < inputs.length; i++) {
          if (inner[i] === zero) continue;
          const product =
            isBranching(operator) || k === steepFactor
              ? program.guardedMultiply(slopes[k], inner[i])
              : program.multiply(slopes[k], inner[i]);
          gradient[i] = program.add(gradient[i], product);
        }
      }
      gradients.push(gradient);
    }
    return gradients;
  }

  /** The position of the only operand with a slope, or −1. */
  private soleActiveOperand({ operands, slopes }: Operation): number {
    let sole = -1;
    for (let k = 0; k < operands.length; k++) {
      if (slopes[k] === zero) continue;
      if (sole >= 0) return -1;
      sole = k;
    }
    return sole;
  }

  /** Adds the lower triangle of coefficient·left·rightᵀ. */
  private addProduct(
    lower: Register[],
    at: Operation,
    coefficient: Register,
    left: Register[],
    right: Register[],
  ): void {
    if (coefficient === zero) return;
    for (let i = 0; i < left.length; i++) {
      if (left[i] === zero) continue;
      const scaled = this.times(at, coefficient, left[i]);
      for (let j = 0, k = i * left.length; j <= i; j++, k++) {
        if (right[j] !== zero) lower[k] = this.program.add(lower[k], this.times(at, scaled, right[j]));
      }
    }
  }

  /** Adds the lower triangle of coefficient·(smooth·steepᵀ + steep·smoothᵀ), in which a smooth 0 outweighs ∞. */
  private addSteepProducts(
    lower: Register[],
    at: Operation,
    coefficient: Register,
    smooth: Register[],
    steep: Register[],
  ): void {
    const { program } = this;
    for (let i = 0; i < smooth.length; i++) {
      const scaled = this.times(at, coefficient, smooth[i]);
      for (let j = 0; j < steep.length; j++) {
        const k = Math.max(i, j) * steep.length + Math.min(i, j);
        lower[k] = program.add(lower[k], program.scale(i === j ? 2 : 1, program.guardedMultiply(scaled, steep[j])));
      }
    }
  }

  /** One step of the chain rule, from an operation down to an operand. */
  private chain(at: Operation, outer: Register, slope: Register): Register {
    return isBranching(at.operator) ? this.program.guardedMultiply(slope, outer) : this.times(at, outer, slope);
  }

  private times(at: Operation, outer: Register, inner: Register): Register {
    return at.isConditional ? this.program.guardedMultiply(outer, inner) : this.program.multiply(outer, inner);
  }
}

function operandCount(operator: number): number {
  if (operator === squareToken) return 1;
  if (operator < Op.Sum) return 0;
  if (operator < Op.Multiply) return 1;
  return operator === Op.Select ? 3 : 2;
}

function zeros(length: number): Register[] {
  const registers: Register[] = [];
  for (let k = 0; k < length; k++) registers.push(zero);
  return registers;
}
