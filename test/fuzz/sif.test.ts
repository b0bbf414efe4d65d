import { readFileSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import { readSif } from "../../src/formats/sif/read-sif.js";
import { sampleSif, sifText } from "../support/model-files.js";
import { assertModelOrError, mutations } from "./fuzzing.js";

// A mutated size may ask for a model that is valid and huge. A lower limit keeps each input quick.
const read = (source, fileName) => readSif(source, { fileName, limits: { sifWork: 20_000 } });
const numbers = ["0", "1", "-1", "2.5", "99", "2147483647", "1.0D+20", "1E999", ""];
const pick = (words) => fc.constantFrom(...words.split(" "));

test("mutated SIF files", (context) => {
  const tank = readFileSync(new URL("../../examples/tank.SIF", import.meta.url), "latin1").replace(/^(\*.*)?\n/gm, "");
  const words = [
    ...numbers,
    "(",
    ")",
    ",",
    "$",
    "*",
    "\t",
    "\n",
    "'DEFAULT'",
    "\n DO ",
    "\n ND",
    "\nENDATA\n",
    "\nFREE FORMAT\n",
  ];
  assertModelOrError(context, mutations([sampleSif, tank], words), read);
});

test("generated SIF cards and formulas", (context) => {
  const name = pick("N 1 I W X1 X2 X(I) X(N,I) G1 G(I) C E GAP L2 A P U B S 'DEFAULT' 'SCALE' SQRT ");
  const code = pick(
    "IE IA ID I/ I* IR RE RI RD RF R( AE A* DO DI OD ND X Z N XG ZE DE LO ZU FX MI V ZV M EV IV EP GP T XT P E R ",
  );
  const number = fc.constantFrom(...numbers);
  const card = fc.tuple(code, name, name, number, name, number).map((fields) => fields.join("|"));
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4 },
      pick("U P A S POS 0 2 1.5 1D400 .TRUE."),
      fc.tuple(tie("formula"), pick("+ - * / ** .LT. .AND. .NE."), tie("formula")).map((parts) => parts.join("")),
      fc.tuple(pick(" - .NOT. LOG ABS NINT SQRT"), tie("formula")).map(([call, inner]) => `${call}(${inner})`),
      fc.tuple(pick("MAX MOD SIGN ATAN2"), tie("formula"), tie("formula")).map(([call, a, b]) => `${call}(${a},${b})`),
    ),
  }));
  const insertions = fc.array(fc.tuple(fc.noBias(fc.nat(70)), card), { maxLength: 2 });
  const files = fc.tuple(formula, insertions).map(([text, cards]) => {
    const pieces = text.match(/.{1,41}/g).map((piece) => `F+|||${piece}`);
    const lines = sampleSif.replace(/ F\+.*\n/, () => sifText(...pieces)).split("\n");
    for (const [line, inserted] of cards) lines.splice(line, 0, sifText(inserted));
    return lines.join("\n");
  });
  assertModelOrError(context, files, read);
});
