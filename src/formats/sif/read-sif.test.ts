import assert from "node:assert/strict";
import { test } from "node:test";
import { assertClose } from "../../../test/support/assertions.js";
import { figuresOf, sampleSif, sifText } from "../../../test/support/model-files.js";
import { readSif } from "./read-sif.js";

const readCards = (cards, options = {}) =>
  readSif(sifText("NAME          T", cards, "ENDATA"), { fileName: "t.SIF", ...options });
const namesOf = (model) => Array.from(model.start, (_, j) => model.variableName(j));

/** The value of a formula in X = 2.5, after any assignments. */
function evaluate(formula, assignments = [], options = {}) {
  const data = "NAME;VARIABLES;|X;GROUPS;N|F|X|1.0;START POINT;|S|X|2.5;GROUP TYPE;GV|T|X;GROUP USES;T|F|T;ENDATA";
  const part = ["GROUPS;TEMPORARIES;I|K;F|OUTSIDE;INDIVIDUALS;T|T", ...assignments, `F|||${formula};ENDATA`];
  return figuresOf(readSif(sifText(data, ...part), options)).objective;
}

test("a file with every part gives the model it describes", () => {
  const model = readSif(sampleSif);
  assert.deepEqual([model.name, ...namesOf(model), model.constraintName(0)], ["SAMPLE", "X1", "X2", "X3", "C"]);
  assertClose([...model.upper, ...model.constraintLower, ...model.constraintUpper], [4, Infinity, Infinity, 0, 5]);
  // f = (1 + 9 + 1)/2 − 2, ∇f = (0, −1, −1), c = 10, ∇c = (3, −3, 1).
  assertClose(Object.values(figuresOf(model)), [3, 1, 3.5, Math.SQRT2, 5, Math.sqrt(19), Math.sqrt(5), 0]);
});

test("parameters can be replaced, and an unknown one lists those of the file", () => {
  const figures = figuresOf(readSif(sampleSif, { parameters: { N: 4, W: 4 } }));
  assertClose([figures.n, figures.objective, figures.violationNorm], [4, 5.5, 8]);
  assert.throws(() => readSif(sampleSif, { parameters: { M: 4 } }), /no parameter "M".* are N=3, W=3\./);
  assert.throws(() => readSif(sampleSif, { parameters: { N: 2.5 } }), /line 2: .*"N" must be a whole number/);
  const commented = sampleSif.replace(/ (IE N +3) +\$-PARAMETER/, (card, plain) => `*${card.slice(1)}\n ${plain}`);
  assert.equal(readSif(commented, { parameters: { N: 7 } }).start.length, 7);
});

test("each parameter card computes what the report says", () => {
  const cases = [
    ["IS|K|7|2", -5],
    ["ID|K|-2|7", -3],
    ["I/|K|7||-2", -3],
    ["IM|K|7|3", 21],
    ["IR|K|R", -2],
    ["I-|K|7||-2", 9],
    ["AS|V(7)|R|1.0", 3.5],
    ["AD|V(7)|R|5.0", -2],
    ["AF|V(7)|SQRT|9.0", 3],
    ["A(|V(7)|ABS||R", 2.5],
    ["A*|V(7)|R||R", 6.25],
    ["RE|V7||- 3.5+02", -350],
    ["RE|V7||1.d-1", 0.1],
  ];
  for (const [card, expected] of cases) {
    const convert = card[0] === "I" ? ";RI|V7|K" : "";
    const model = readCards(`IE|7||7;IE|-2||-2;RE|R||-2.5;${card}${convert};VARIABLES;|X;START POINT;Z|S|X||V7`);
    assert.equal(model.start[0], expected, card);
  }
});

test("loops count down, may be empty, and spell array names as plain ones", () => {
  const model = readCards(
    "IE|1||1;IE|-2||-2;IE|12||12;VARIABLES;DO|I|1||-2;DI|I|-2;DO|J|1||I;X|É(I,J);OD|J;X|Y(I,,12)Z;ND|;|Y-1,12;|W(I)",
  );
  assert.deepEqual(namesOf(model), ["É1,1", "Y1,12", "Y-1,12", "W(I)"]);
});

test("bounds follow the rules of MPS, and only the first vector counts", () => {
  const model = readCards(
    "VARIABLES;|A;|B;|C;|D;|E;BOUNDS;MI|B|A;UP|B|B|0.0;UP|B|C|3.0;XP|B|C;FX|B|D|2.0;LO|B|E|-1.0D+20;LO|OTHER|C|1.0",
  );
  assertClose(model.lower, [-Infinity, -Infinity, 0, 2, -Infinity]);
  assertClose(model.upper, [0, 0, Infinity, 2, Infinity]);
});

test("a D card combines groups whose coefficients come later, and multipliers take our sign", () => {
  const model = readCards(
    "GROUPS;L|A;E|B;DN|F|A|2.0|B|-1.0;VARIABLES;|X|A|3.0|B|1.0;|X|F|0.5;RANGES;|R|A|-4.0;START POINT;|S|X|2.0|A|7.0;M|S|B|-1.0",
  );
  assert.equal(figuresOf(model).objective, 11);
  assertClose([...model.constraintLower, ...model.startMultipliers.constraints], [-4, 0, -7, 1]);
});

test("free format gives the same model as fixed", () => {
  const free = `NAME          T
FREE FORMAT
VARIABLES;_X;_Y $ two variables
GROUPS;N F X 2.0 Y -1.0
START POINT;_S X 3.0 Y 1.0
ELEMENT TYPE;EV SQ V;ELEMENT USES;T E SQ;V E V_Y
GROUP USES;E F E 10.0
ENDATA
ELEMENTS      T
FREE FORMAT
INDIVIDUALS;T SQ;F__(V+1.0)**2/2.0
ENDATA
`;
  assert.equal(figuresOf(readSif(free)).objective, 25);
  assert.throws(() => readSif(free.replace("10.0", "10.00000000001")), /line 7: .*longer than the 12 characters/);
});

test("expressions follow Fortran", () => {
  const cases = [
    ["-X**2", -6.25],
    ["2**3**2", 512],
    ["x * * 2", 6.25],
    ["1/2*X", 0],
    ["X*1/2", 1.25],
    ["2**(-1)+X", 2.5],
    ["X**-2*5", 0.8],
    ["1.D1-.5E1-X", 2.5],
    ["(-X)**3", -15.625],
    ["MOD(-X,2.)", -0.5],
    ["SIGN(X,-1.0)", -2.5],
    ["MAX(1.0,X,2.0)", 2.5],
    ["NINT(-X)/2", -1],
    ["DLOG10(4.0*X)", 1],
    ["DIM(1.0,X)", 0],
  ];
  for (const [formula, expected] of cases) assertClose(evaluate(formula), expected, 1e-15, formula);
  assert.equal(evaluate("K/3+K", ["A|K||2.0*X+0.5"]), 6);
  assert.equal(evaluate("S", ["A|S||X", "A|L||1.GT.X.OR..NOT.X.NE.2", "I|L|S|SQRT(-X)"]), 2.5);
  assert.equal(evaluate("X", ["A|UNUSED||MISSING"]), 2.5);
});

test("a fault is reported with its line and cause", () => {
  const cases = [
    ["VARIABLES;|X;GROUPS;N|F|Y|1.0", /t.SIF, line 5: the variable "Y" is not defined/],
    ["VARIABLES;|X;GROUPS;N|F|X|1,5", /line 5: field 4 must be a number, not "1,5"/],
    ["VARIABLES;|X;BOUND", /line 4: "BOUND" is not a section/],
    ["VARIABLES;X|X(I)", /line 3: the integer parameter "I" has no value/],
    ["IE|1||1;VARIABLES;DO|I|1||1;X|X(I)", /line 4: this loop is not closed/],
    ["IE|0||0;I/|K|0||0", /line 3: the integer parameter "K" would be NaN/],
    ["VARIABLES;|X;GROUPS;N|F|'SCALE'|0.0", /line 5: .*cannot be 0/],
    ["VARIABLES;|X;GROUPS;Q|F", /line 5: "Q" in columns 2 and 3/],
    ["", /has no variables/],
  ];
  for (const [cards, message] of cases) assert.throws(() => readCards(cards), { name: "TamisError", message });
  assert.throws(() => readSif(sampleSif.replace(/ V {2}E +B.*\n/, "")), /element "E" is given nothing for "B"/);
  assert.throws(() => evaluate("X+Y"), /"Y" is used before it has a value/);
  assert.throws(() => evaluate("OUTSIDE(X)"), /"OUTSIDE" is an external Fortran function/);
  assert.throws(() => evaluate("(X"), /bracket is not closed/);
  assert.throws(() => evaluate("SIN(X,X)"), /SIN cannot take 2 arguments/);
});

test("a file cut off anywhere is refused", () => {
  for (let length = 0; length < sampleSif.length - 1; length += 3) {
    assert.throws(() => readSif(sampleSif.slice(0, length)), { name: "TamisError" }, `${length} characters`);
  }
});

test("a file saved on Windows reads the same", () => {
  const saved = Buffer.from(`\ufeff${sampleSif.replaceAll("\n", "\r\n")}`, "utf16le");
  assert.deepEqual(figuresOf(readSif(saved)), figuresOf(readSif(sampleSif)));
});

test("each limit is enforced", () => {
  assert.throws(
    () => readSif(sampleSif, { parameters: { N: 2e9 } }),
    /line 6: the loops would run more than the limit/,
  );
  const cases = [
    ["textBytes", 100],
    ["variables", 2],
    ["sifNesting", 0],
    ["sifLoopCards", 2],
    ["sifWork", 20],
    ["sifNames", 2],
    ["sifFunctionLength", 100],
    ["sifOperations", 4],
  ];
  for (const [name, limit] of cases) {
    assert.throws(
      () => readSif(sampleSif, { limits: { [name]: limit } }),
      new RegExp(`limit (of|is) ${limit}\\b`),
      name,
    );
  }
  assert.throws(() => evaluate("((((X))))", [], { limits: { sifNesting: 3 } }), /nests more than the limit of 3/);
});

test("a byte-order mark, UTF-16 and any line ending give the same model", () => {
  const crlf = `\ufeff${sampleSif.replaceAll("\n", "\r\n")}`;
  const forms = [Buffer.from(crlf), Buffer.from(crlf, "utf16le"), Buffer.from(sampleSif.replaceAll("\n", "\r"))];
  for (const form of forms) assert.deepEqual(figuresOf(readSif(form)), figuresOf(readSif(sampleSif)));
});

test("a variable that is named again is not counted twice against the limit", () => {
  const cards = "IE|1||1;IE|N||3;GROUPS;N|F;VARIABLES;DO|J|1||N;DO|I|1||N;X|X(I)|F|1.0;X|X(J);ND|";
  const within = (variables) => readSif(sifText("NAME          T", cards, "ENDATA"), { limits: { variables } });
  assert.equal(within(3).start.length, 3);
  assert.throws(() => within(2), /the file declares more than the limit of 2 variables/);
});
