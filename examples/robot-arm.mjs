// Inverse kinematics: the joint angles nearest to the rest pose that put a planar arm's hand on a target.
import { formula, model, solve, sum } from "tamis";

export const lengths = [1, 0.8, 0.5];
export const rest = [0.5, 0.5, 0.5];

const m = model("robot arm");
const angle = m.variables("angle", 3, { lower: -2, upper: 2, start: rest });
const target = m.parameters("target", [1.2, 1.1]);

// Each link points along the sum of the angles up to its own.
const heading = angle.map((_, i) => sum(angle.slice(0, i + 1)));
const hand = [
  sum(lengths, (length, i) => formula`${length} * cos(${heading[i]})`),
  sum(lengths, (length, i) => formula`${length} * sin(${heading[i]})`),
];
m.minimize(sum(angle, (joint, i) => formula`(${joint} - ${rest[i]})^2`));
m.constraints("reach", 2, (axis) => formula`${hand[axis]} = ${target[axis]}`);

export const reached = solve(m);
console.log(`${reached.status}: angles`, m.value(reached, angle), "put the hand at", m.value(reached, hand));

// The arm is 2.3 long, so this target is out of reach, and the result says which constraints fail.
target[0].value = 3;
export const missed = solve(m);
console.log(missed.message);
