import { multiply, type SparsePattern } from "../linalg/sparse-matrix.js";
import { addScaled } from "../linalg/vector.js";
import { timed } from "../support/timing.js";
import { type Analysis, analyze, type FunctionGraph, type Roots } from "./analysis.js";
import { decompose } from "./decompose.js";
import { explainFailure } from "./explain.js";
import { Degree, type Functions, type Residuals, type RowFunctions, type SecondDerivatives } from "./functions.js";
import { LagrangianHessian } from "./hessian.js";
import { compileJacobian, type Jacobian } from "./jacobian.js";
import { ParameterValues } from "./parameters.js";
import type { Shape } from "./shape.js";
import { findSumOfSquares } from "./sum-of-squares.js";
import { System } from "./system.js";

/** New code runs slowly until the engine has optimized it, which costs about as much as interpreting so many terms. */
export const usualPatience = 8192;

/** The functions of a graph, with exact derivatives. Each part is compiled when it is first used. */
export class CompiledFunctions implements Functions {
  readonly hessian: SecondDerivatives;
  private readonly scalar = new Float64Array(1);
  private analyzed: Analysis | undefined;
  private parameters: ParameterValues | undefined;
  private degrees: Uint8Array | undefined;
  private objectiveRows: System | undefined;
  private constraintRows: System | undefined;
  private compiledJacobian: Jacobian | undefined;
  private adjoints: Float64Array | undefined;
  private squares: { readonly residuals: Residuals | undefined } | undefined;

  constructor(
    private readonly source: FunctionGraph,
    private readonly variableCount: number,
    /** How many terms of a shape are interpreted before its code is generated. Infinity for never. */
    private readonly patience = usualPatience,
  ) {
    this.hessian = new LagrangianHessian(
      () => [this.objectiveSystem, this.constraintSystem],
      () => this.objectiveDegree !== Degree.General,
      variableCount,
    );
  }

  get objectiveDegree(): Degree {
    const { objective } = this.source;
    return ((objective !== undefined && this.analysis.folding.degree[objective]) || Degree.Linear) as Degree;
  }

  get constraintDegree(): Uint8Array {
    if (!this.degrees) {
      const { degree } = this.analysis.folding;
      const { constraints } = this.source;
      const degrees = new Uint8Array(constraints.length);
      for (let i = 0; i < degrees.length; i++) degrees[i] = degree[constraints[i]] || Degree.Linear;
      this.degrees = degrees;
    }
    return this.degrees;
  }

  get jacobianPattern(): SparsePattern {
    return this.constraintJacobian.pattern;
  }

  objective(x: Float64Array): number {
    this.scalar[0] = 0;
    this.objectiveSystem.outputs(x, this.scalar);
    return this.scalar[0];
  }

  gradient(x: Float64Array, out: Float64Array): void {
    const system = this.objectiveSystem;
    if (system.decomposition.intermediateCount === 0) {
      system.gradientOfSum(x, out);
      return;
    }
    this.adjoints ??= new Float64Array(system.decomposition.linear.columns);
    system.adjoints(x, this.scalar.fill(1), this.adjoints);
    out.set(this.adjoints.subarray(0, this.variableCount));
  }

  constraints(x: Float64Array, out: Float64Array): void {
    this.constraintSystem.outputs(x, out);
  }

  jacobian(x: Float64Array, values: Float64Array): void {
    this.constraintJacobian.evaluate(x, values);
  }

  linearPart(): RowFunctions | undefined {
    const system = this.constraintSystem;
    const { intermediateCount, shapes, constants, linear } = system.decomposition;
    // A parameter or a shared sum can make a linear row depend on terms, which then have to be evaluated after all.
    const hasTerms = ({ rows, count }: Shape): boolean =>
      rows.subarray(0, count).some((row) => this.constraintDegree[row] === Degree.Linear);
    if (intermediateCount > 0 || shapes.some(hasTerms)) return undefined;
    return {
      constraints: (x, out) => addScaled(multiply(linear, x, out), 1, constants),
      jacobian: (_, values) => values.set(system.constantSlopes.values),
    };
  }

  residuals(): Residuals | undefined {
    this.squares ??= { residuals: this.findResiduals() };
    return this.squares.residuals;
  }

  explain(x: Float64Array, row: number): string | undefined {
    const { graph, objective, constraints, parameters } = this.source;
    const root = row < 0 ? objective : constraints[row];
    return root === undefined ? undefined : explainFailure(graph, root, x, parameters);
  }

  private get analysis(): Analysis {
    this.analyzed ??= timed("compiling", () => analyze(this.source));
    return this.analyzed;
  }

  private get objectiveSystem(): System {
    this.objectiveRows ??= this.compile(this.analysis.objective);
    return this.objectiveRows;
  }

  private get constraintSystem(): System {
    this.constraintRows ??= this.compile(this.analysis.constraints);
    return this.constraintRows;
  }

  private get constraintJacobian(): Jacobian {
    this.compiledJacobian ??= timed("compiling", () =>
      compileJacobian(
        this.constraintSystem,
        this.constraintDegree.every((degree) => degree === Degree.Linear),
      ),
    );
    return this.compiledJacobian;
  }

  private compile(roots: Roots): System {
    this.parameters ??= new ParameterValues(this.analysis, this.source.parameters);
    const { parameters } = this;
    return timed(
      "compiling",
      () => new System(decompose(this.analysis, roots, this.variableCount), parameters, this.patience),
    );
  }

  private findResiduals(): Residuals | undefined {
    const { graph, objective, parameters } = this.source;
    const squares = objective === undefined ? undefined : findSumOfSquares(this.analysis.folding, objective);
    if (!squares) return undefined;
    const source = { graph, constraints: squares.nodes, factors: squares.factors, parameters };
    return { constant: squares.constant, functions: new CompiledFunctions(source, this.variableCount, this.patience) };
  }
}
