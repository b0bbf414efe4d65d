/** What a node of an expression graph computes. Truth values are 1 and 0, and any nonzero number is true. */
export const Op = {
  // Leaves
  Constant: 0,
  Variable: 1,
  /** A number that may change between solves. */
  Parameter: 2,
  /** constant + Σ weight·operand: all sums, differences, negations and multiples. */
  Sum: 3,
  // One operand. Abs has slope +1 at 0.
  Abs: 4,
  Sqrt: 5,
  Cbrt: 6,
  Exp: 7,
  Expm1: 8,
  Log: 9,
  Log1p: 10,
  Sin: 11,
  Cos: 12,
  Tan: 13,
  Asin: 14,
  Acos: 15,
  Atan: 16,
  Sinh: 17,
  Cosh: 18,
  Tanh: 19,
  Asinh: 20,
  Acosh: 21,
  Atanh: 22,
  Floor: 23,
  Ceil: 24,
  Trunc: 25,
  Sign: 26,
  Not: 27,
  // Two operands
  Multiply: 28,
  Divide: 29,
  Power: 30,
  Atan2: 31,
  /** Has the sign of the dividend. */
  Remainder: 32,
  Min: 33,
  Max: 34,
  Less: 35,
  LessOrEqual: 36,
  Equal: 37,
  And: 38,
  Or: 39,
  /** Condition, then, else. The branch not taken has no effect on values or derivatives, even if it is NaN. */
  Select: 40,
} as const;

export type Op = (typeof Op)[keyof typeof Op];
