import { ExpressionGraph } from "../../src/expression/graph.js";
import { Op } from "../../src/expression/operators.js";

/**
 * A random graph whose nodes are all smooth and of moderate size near x in [-1, 1]ⁿ. Operands are mostly recent nodes,
 * so it is deep and heavily shared. Returns the graph and its nodes of interest, in order.
 */
export function randomGraph(random, variableCount, steps, longestSum = 4) {
  const graph = new ExpressionGraph();
  const nodes = Array.from({ length: variableCount }, (_, j) => graph.variable(j));
  const recent = () => nodes[nodes.length - 1 - random.integer(Math.min(nodes.length, 5))];
  const pick = () => (random.uniform() < 0.6 ? recent() : nodes[random.integer(nodes.length)]);
  const number = () =>
    random.uniform() < 0.3 ? graph.parameter(random.integer(2)) : graph.constant(random.uniform(0.3, 1));
  const positive = () => graph.scale(0.4, graph.unary(Op.Sin, pick()), 1.1);
  const makers = [
    () => graph.binary(Op.Multiply, pick(), graph.unary(Op.Cos, pick())),
    () => graph.binary(Op.Multiply, number(), pick()),
    () => graph.binary(Op.Divide, pick(), positive()),
    () => graph.binary(Op.Divide, pick(), graph.constant(3)),
    () => graph.binary(Op.Power, graph.unary(Op.Tanh, pick()), graph.constant(random.integer(5))),
    () => graph.binary(Op.Power, positive(), random.uniform() < 0.5 ? number() : graph.unary(Op.Sin, pick())),
    () => graph.unary([Op.Sqrt, Op.Log, Op.Cbrt][random.integer(3)], positive()),
    () => graph.unary([Op.Sin, Op.Atan, Op.Asinh][random.integer(3)], pick()),
    () =>
      graph.select(
        graph.binary(Op.Less, pick(), graph.constant(50)),
        pick(),
        graph.unary(Op.Sqrt, graph.scale(-1, positive())),
      ),
    () => {
      const operands = Array.from({ length: 1 + random.integer(longestSum) }, pick);
      const weights = operands.map(() => random.uniform(-2, 2) / operands.length);
      return graph.sum(operands, weights, random.uniform(-0.3, 0.3));
    },
  ];
  for (let k = 0; k < steps; k++) nodes.push(makers[Math.min(random.integer(makers.length + 3), makers.length - 1)]());
  return { graph, nodes };
}
