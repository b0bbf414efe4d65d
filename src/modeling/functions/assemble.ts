import type { Functions } from "../../expression/functions.js";
import type { NodeId } from "../../expression/graph.js";
import { Op } from "../../expression/operators.js";
import { compileModel } from "../../problem/compile-model.js";
import { type Block, DifferencedBlock } from "./block.js";
import { CombinedFunctions } from "./combined-functions.js";
import { CombinedHessian, type PlacedHessian } from "./combined-hessian.js";
import type { Statement } from "./statement.js";
import { sumOfSquares } from "./sum-of-squares.js";
import type { TracedSet } from "./traced-set.js";
import type { DerivativeReport } from "./types.js";
import type { UserFunction } from "./user-function.js";

/** Up to this many variables, differencing an exact gradient costs about as many calls as quasi-Newton's extra steps. */
const LARGEST_DIFFERENCED_HESSIAN = 4;

export interface Assembly {
  readonly functions: Functions;
  /** For each of the statement's functions. */
  readonly curvature: DerivativeReport["curvature"][];
}

/** The problem's functions, from the traced ones and a block for each of the others. */
export function assemble(
  statement: Statement,
  tracedSet: TracedSet,
  blocks: ReadonlyMap<UserFunction, Block>,
): Assembly {
  const { goal, users, data, settings, ledger } = statement;
  const [main] = users;
  const rowUsers = goal === "root" ? users : users.slice(1);
  const own = goal === "root" ? undefined : blocks.get(main);
  const residuals = goal === "least-squares" ? (statement.fitting?.residuals ?? own) : undefined;
  const objective = residuals ? sumOfSquares(residuals) : own;
  const traced = compileTraced(statement, tracedSet, rowUsers);

  // The final check needs a value, and a gradient too if the limit leaves room for more than that.
  const reserve = { objective: 1, constraints: 1 };
  for (const [{ meter }, block] of blocks) {
    if (!(block instanceof DifferencedBlock) || 4 * block.checkCost > settings.evaluationLimit) continue;
    reserve[meter.kind] = Math.max(reserve[meter.kind], block.checkCost);
  }
  const constraints = rowUsers.map((user) => blocks.get(user) ?? user.size);
  const functions = new CombinedFunctions(
    { variables: data.start.length, traced, objective, residuals, constraints, reserve },
    ledger,
  );

  const placed = [...(objective ? [{ block: objective, firstRow: -1 }] : []), ...functions.blocks];
  const hasGivenHessian = users.some(({ declaration: { given } }) => given.hessian || given.hessianProduct);
  const mostCalls = settings.hessian === "exact" ? Infinity : hasGivenHessian ? 100 : LARGEST_DIFFERENCED_HESSIAN;
  const parts: PlacedHessian[] = [];
  const isWanted = settings.hessian === "auto" || settings.hessian === "exact";
  for (const { block, firstRow } of isWanted ? placed : []) {
    const hessian = block.hessian(mostCalls);
    if (!hessian) break;
    parts.push({ hessian, firstRow, rows: block.pattern.rows });
  }
  if (!isWanted || parts.length < placed.length) return { functions, curvature: users.map(() => "quasi-newton") };

  const tracedHessian = traced?.hessian && { hessian: traced.hessian, rows: functions.tracedRows };
  functions.hessian =
    parts.length === 0 ? traced?.hessian : new CombinedHessian(data.start.length, parts, tracedHessian);
  let next = 0;
  return { functions, curvature: users.map((user) => (blocks.has(user) ? parts[next++].hessian.source : "traced")) };
}

function compileTraced(
  { goal, users, data }: Statement,
  { graph, outputs }: TracedSet,
  rowUsers: readonly UserFunction[],
): Functions | undefined {
  if (outputs.size === 0) return undefined;
  const main = goal === "root" ? undefined : outputs.get(users[0]);
  const two = graph.constant(2);
  const square = (node: NodeId): NodeId => graph.binary(Op.Power, node, two);
  const objective =
    main && goal === "least-squares" ? graph.scale(0.5, graph.sum(main.map(square))) : (main?.[0] ?? graph.constant(0));
  const constraints = Int32Array.from(rowUsers.flatMap((user) => outputs.get(user) ?? []));
  return compileModel({ ...data, graph, objective, constraints }).functions;
}
