import { ExpressionGraph } from "../../src/expression/graph.js";
import { Op } from "../../src/expression/operators.js";
import { filled } from "../../src/linalg/vector.js";
import { compileModel } from "../../src/problem/compile-model.js";
import { startFigures } from "../../src/problem/start-figures.js";
import { randomGraph } from "./random-expressions.js";

export function figuresOf(model) {
  return startFigures(compileModel(model, { generateCode: false }));
}

/**
 * SIF text from cards written as "code|field 2|field 3|field 4|field 5|field 6". Field 4 doubles as field 7.
 * Semicolons separate cards, and a card without a bar is a header.
 */
export function sifText(...lines) {
  const columns = [1, 4, 14, 24, 39, 49];
  const layOut = (card) =>
    card.includes("|") ? card.split("|").reduce((text, field, k) => text.padEnd(columns[k]) + field, "") : card;
  return `${lines
    .flatMap((line) => line.split(";"))
    .map(layOut)
    .join("\n")}\n`;
}

/** .nl text from header lines 2 to 10 and the body, each with semicolons between its lines. */
export function nlText(header, body, firstLine = "g3 1 1 0") {
  return `${[firstLine, ...header.split(";"), ...body.split(";")].join("\n")}\n`;
}

/** A file that minimizes one expression, whose items are separated by blanks, of free variables that start at `point`. */
export function nlExpression(items, point) {
  const n = point.length;
  const lines = (line) => point.map(line).join(";");
  return nlText(
    `${n} 0 1 0 0;0 1;0 0;0 ${n} 0;0 0 0 1;0 0 0 0 0;0 ${n};0 0;0 0 0 0 0`,
    `O0 0;${items.replaceAll(" ", ";")};x${n};${lines((value, j) => `${j} ${value}`)};b;${lines(() => "3")};G0 ${n};${lines((_, j) => `${j} 0`)}`,
  );
}

/** The binary twin of a text .nl file that has no comments after its header. */
export function binaryNl(text, { bigEndian = false, format = "b" } = {}) {
  const lines = text.trimEnd().split("\n");
  const header = lines.slice(0, 10);
  header[0] = format + header[0].slice(1);
  header[5] = `0 0 ${bigEndian ? 2 : 1} 1`;
  const chunks = [Buffer.from(`${header.join("\n")}\n`)];
  const put = (method, size, value) => {
    const chunk = Buffer.alloc(size);
    chunk[`write${method}${bigEndian ? "BE" : "LE"}`](value);
    chunks.push(chunk);
  };
  const short = (word) => put("Int16", 2, Number(word));
  const integer = (word) => (format === "h" ? put("BigInt64", 8, BigInt(word)) : put("Int32", 4, Number(word)));
  const real = (word) => put("Double", 8, Number(word));
  let segment = "";
  let valuesAreReal = true;
  for (const line of lines.slice(10)) {
    const hasLetter = /^[a-z]/i.test(line);
    const isBound = !hasLetter && (segment === "r" || segment === "b");
    const key = hasLetter || isBound ? line[0] : "";
    const words = line.slice(key.length).split(" ").filter(Boolean);
    chunks.push(Buffer.from(key));
    if (hasLetter) {
      segment = key;
      valuesAreReal = key !== "S" || (words[0] & 4) !== 0;
    }
    words.forEach((word, k) => {
      if (key === "S" && k === 2) {
        integer(word.length);
        chunks.push(Buffer.from(word));
      } else if (key === "n" || isBound || (key === "" && k === 1 && valuesAreReal)) real(word);
      else if (key === "s" || (key === "o" && format !== "b")) short(word);
      else integer(word);
    });
  }
  return Buffer.concat(chunks);
}

/**
 * Maximize x₀·d + 2·x₂ subject to 1 ≤ d² + 3·x₂ ≤ 90 and x₀ − x₁ = 4, where d = 2·x₁ + x₀², from (1, 2, 3).
 * x₂ is integer.
 */
export const sampleNl = nlText(
  "3 2 1 1 1;1 1;0 0;2 2 2;0 0 0 1;0 1 0 0 0;5 3;0 0;1 0 0 0 0",
  "S4 1 ipopt_zL_in;0 -0.5;S4 1 ipopt_zU_in;2 0.25;S1 1 priority;1 -7;V3 1 0;1 2;o5;v0;n2;C0;o5;v3;s2;C1;n0;" +
    "O0 1;o2;v0;v3;d1;1 1.5;x3;0 1;1 2;2 3;r;0 1 90;4 4;b;2 -1;3;1 8;k2;2;4;J0 3;0 0;1 0;2 3;J1 2;0 1;1 -1;" +
    "G0 3;0 0;1 0;2 2.00",
);

/**
 * Minimize Σᵢ (xᵢ − i)²/2 + x₁·x₂ subject to 0 ≤ 3·|x₁ − x₂| + x_N − 1 ≤ 5, from xᵢ = 2 but x₂ = −1.
 * It uses loops, both function parts, an internal variable and conditional assignments.
 */
export const sampleSif = sifText(
  "NAME          SAMPLE;IE|N||3|$-PARAMETER;IE|1||1;RE|W||3.0|$-PARAMETER",
  "VARIABLES;DO|I|1||N;X|X(I);OD|I",
  "GROUPS;DO|I|1||N;XN|G(I)|X(I)|1.0;XN|G(I)|'SCALE'|2.0;ND|;XG|C|X(N)|1.0",
  "CONSTANTS;DO|I|1||N;RI|RI|I;Z|B|G(I)||RI;ND|;|B|C|1.0",
  "RANGES;|R|C|5.0;BOUNDS;FR|B|'DEFAULT';UP|B|X1|4.0",
  "START POINT;V|S|'DEFAULT'|2.0;|S|X2|-1.0;QUADRATIC;|X1|X2|1.0",
  "ELEMENT TYPE;EV|GAP|A||B;IV|GAP|U;EP|GAP|P",
  "ELEMENT USES;T|E|GAP;V|E|A||X1;V|E|B||X2;ZP|E|P||W",
  "GROUP TYPE;GV|L2|T;GROUP USES;DO|I|1||N;XT|G(I)|L2;ND|;E|C|E;ENDATA",
  "ELEMENTS      SAMPLE;TEMPORARIES;L|POS;R|S;INDIVIDUALS;T|GAP;R|U|A|1.0|B|-1.0",
  "A|POS||U .GE. 0.0;I|POS|S|U;E|POS|S|-U;F|||P *;F+|||S;G|U||nonsense(;ENDATA",
  "GROUPS        SAMPLE;INDIVIDUALS;T|L2;F|||T * T;ENDATA",
);

/** Free variables, and constraints that must be 0. */
export function freeModel(graph, start, objective, constraints = []) {
  return {
    graph,
    objective,
    constraints: Int32Array.from(constraints),
    start: Float64Array.from(start),
    lower: filled(start.length, -Infinity),
    upper: filled(start.length, Infinity),
    constraintLower: new Float64Array(constraints.length),
    constraintUpper: new Float64Array(constraints.length),
  };
}

export function randomModel(random, steps = 60) {
  const { graph, nodes } = randomGraph(random, 6, steps);
  const pick = () => nodes[random.integer(nodes.length)];
  const start = Array.from({ length: 6 }, () => random.uniform(-1, 1));
  return { ...freeModel(graph, start, nodes.at(-1), [pick(), pick(), pick()]), parameters: Float64Array.of(0.7, 1.3) };
}

/** A named model for each operator that has operands, at a positive and, where it is defined, a negative point. */
export function* everyOperatorModels() {
  for (const [name, operator] of Object.entries(Op).filter(([, operator]) => operator > Op.Sum)) {
    const size = [Op.Asin, Op.Acos, Op.Atanh, Op.Log1p].includes(operator) ? 0.6 : 1.6;
    for (const sign of [Op.Sqrt, Op.Log, Op.Acosh, Op.Power].includes(operator) ? [1] : [1, -1]) {
      const graph = new ExpressionGraph();
      const [x, y, z] = [0, 1, 2].map((j) => graph.variable(j));
      let node = operator < Op.Multiply ? graph.unary(operator, x) : undefined;
      node ??= operator === Op.Select ? graph.select(x, y, z) : graph.binary(operator, x, y);
      yield [`${name} at ${sign * size}`, freeModel(graph, [sign * size, 0.7, 3], graph.binary(Op.Multiply, node, z))];
    }
  }
}
