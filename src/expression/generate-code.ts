import { mathNames } from "./evaluate.js";
import type { Loop, Routine } from "./kernel.js";
import { Op } from "./operators.js";
import { Instruction, type Program, type Register } from "./program.js";

/** Engines do not optimize much longer functions, and unoptimized code is slower than the interpreter. */
const longestRoutine = 2500;

/** A page's policy does not change, and each refusal is reported to its console, so one refusal is final. */
let isForbidden = false;

/** The routine as a JavaScript loop over terms, or undefined if it must stay with the interpreter. */
export function generateLoop(routine: Routine, inputCount: number): Loop | undefined {
  if (isForbidden || routine.instructions.length + 2 * routine.outputs.length > longestRoutine) return undefined;
  const source = loopSource(routine, inputCount);
  try {
    return new Function("shape", "from", "to", "operands", "base", source) as Loop;
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    isForbidden = true;
    return undefined;
  }
}

/** The source is put together from the fixed text in this file and from numbers. Nothing else can enter it. */
function loopSource({ program, instructions, outputs, isWeighted }: Routine, inputCount: number): string {
  const { operator, first, second, third, values } = program;
  const name = (register: Register) => (program.isConstant(register) ? `(${values[register]})` : `r${register}`);
  const head = ['"use strict";', "const { rows, inputs, columns } = shape;"];
  head.push("const { point, multipliers, position, out } = operands;");
  const body = isWeighted ? ["const multiplier = multipliers[rows[term]];", "if (multiplier === 0) continue;"] : [];
  for (const register of instructions) {
    const a = first[register];
    let text: string;
    if (operator[register] === Instruction.Input) {
      text = `point[inputs[term * ${inputCount} + ${a}]]`;
    } else if (operator[register] === Instruction.Datum) {
      head.push(`const column${a} = columns[${a}];`);
      text = `column${a}[term]`;
    } else {
      text = expression(operator[register], name(a), name(second[register]), name(third[register]));
    }
    if (!isWorthRemembering(program, register)) {
      body.push(`const r${register} = ${text};`);
      continue;
    }
    // Values, gradients and Hessians are asked for at one point in turn, and need the same exponentials and sines.
    const argument = name(program.isConstant(a) ? second[register] : a);
    const memo = `memo${register}`;
    head.push(`const ${memo} = shape.memo(${register});`);
    body.push(
      `if (${memo}[2 * term] !== ${argument}) { ${memo}[2 * term + 1] = ${text}; ${memo}[2 * term] = ${argument}; }`,
      `const r${register} = ${memo}[2 * term + 1];`,
    );
  }
  body.push(`const at = base + term * ${outputs.length};`);
  for (let k = 0; k < outputs.length; k++) body.push(`out[position[at + ${k}]] += ${name(outputs[k])};`);
  return [...head, "for (let term = from; term < to; term++) {", ...body, "}"].join("\n");
}

/** Whether an instruction is a transcendental function of a single number. */
function isWorthRemembering(program: Program, register: Register): boolean {
  const operator = program.operator[register];
  if (operator !== Op.Power) return operator >= Op.Cbrt && operator <= Op.Atanh;
  return program.isConstant(program.first[register]) || program.isConstant(program.second[register]);
}

function expression(operator: number, a: string, b: string, c: string): string {
  switch (operator) {
    case Instruction.Multiplier:
      return "multiplier";
    case Instruction.Add:
      return `${a} + ${b}`;
    case Instruction.Subtract:
      return `${a} - ${b}`;
    case Instruction.Negate:
      return `-${a}`;
    case Instruction.GuardedMultiply:
      return `${a} === 0 ? 0 : ${a} * ${b}`;
    case Op.Multiply:
      return `${a} * ${b}`;
    case Op.Divide:
      return `${a} / ${b}`;
    case Op.Remainder:
      return `${a} % ${b}`;
    case Op.Not:
      return `${a} === 0 ? 1 : 0`;
    case Op.Less:
      return `${a} < ${b} ? 1 : 0`;
    case Op.LessOrEqual:
      return `${a} <= ${b} ? 1 : 0`;
    case Op.Equal:
      return `${a} === ${b} ? 1 : 0`;
    case Op.And:
      return `${a} !== 0 && ${b} !== 0 ? 1 : 0`;
    case Op.Or:
      return `${a} !== 0 || ${b} !== 0 ? 1 : 0`;
    case Op.Select:
      return `${a} !== 0 ? ${b} : ${c}`;
    default:
      return `Math.${String(mathNames[operator])}(${operator < Op.Multiply ? a : `${a}, ${b}`})`;
  }
}
