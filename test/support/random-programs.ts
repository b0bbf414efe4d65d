import type { Random } from "../../src/support/random.js";

/** The source of a random function of three variables, with loops, arrays, inner functions, branches and jumps. */
export function randomProgram(random: Random): string {
  const pick = (choices) => choices[random.integer(choices.length)];
  const number = () => random.uniform(0.2, 1.5).toFixed(2);
  const test = (depth) =>
    pick([
      () => `${expression(depth)} < ${number()}`,
      () => `x[${random.integer(3)}] >= ${number()} ${pick(["&&", "||"])} !(${expression(depth)} > ${number()})`,
    ])();
  const expression = (depth) => {
    const inner = () => expression(depth - 1);
    if (depth <= 0) return pick(["x[0]", "x[1]", "x[2]", "a", "b", "list[1]", "box.p", number()]);
    return pick([
      () => `(${inner()} ${pick(["+", "-", "*"])} ${inner()})`,
      () => `(${inner()} / (2 + ${inner()} ** 2))`,
      () => `Math.${pick(["sin", "cos", "atan", "tanh", "asinh"])}(${inner()})`,
      () => `Math.${pick(["log", "sqrt", "log10", "cbrt"])}(Math.hypot(1, ${inner()}))`,
      () => `(${test(depth - 1)} ? ${inner()} : ${inner()})`,
      () => `list.map((v, k) => v * x[k]).reduce((sum, v) => sum + Math.sin(v), ${inner()})`,
      () => `bump(${inner()})`,
    ])();
  };
  const statement = (depth, isInLoop) => {
    const block = (inLoop = isInLoop) => `{ ${statement(depth - 1, inLoop)} ${statement(depth - 1, inLoop)} }`;
    const simple = [
      () => `${pick(["a", "b", "list[0]", "list[1]", "box.p"])} ${pick(["=", "+=", "-="])} ${expression(2)};`,
      () => `[a, b] = [b, ${expression(1)}];`,
      () => `if (${test(1)}) ${pick([`return ${expression(1)}`, ...(isInLoop ? ["break", "continue"] : [])])};`,
    ];
    const compound = [
      () => `if (${test(1)}) ${block()} else ${block()}`,
      () => `for (let i = 0; i < 2; i++) ${block(true)}`,
      () => `for (const v of x) { a += v / 4; ${block(true)} }`,
    ];
    return pick(depth > 0 ? [...simple, ...compound, ...compound] : simple)();
  };
  return `(x) => {
    let [a, b] = x;
    const list = [x[2], 0.5], box = { p: x[1] };
    function bump(v) { if (v > 0.7) return Math.atan(v); b += v / 8; return Math.sin(v); }
    ${statement(2, false)} ${statement(2, false)}
    return a + 2 * b + 3 * list[0] + 4 * list[1] + 5 * box.p;
  }`;
}
