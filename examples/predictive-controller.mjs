// Model predictive control of an inverted pendulum with a weak motor. At each tick the controller plans a second
// ahead, applies the first torque, and starts the next plan from this one.
import { formula, model, solve, sum } from "tamis";

const horizon = 20;
const tick = 0.05;
const gravity = 9.81; // over the pendulum's length of 1 m

const m = model("pendulum");
const angle = m.variables("angle", horizon + 1);
const speed = m.variables("speed", horizon + 1);
const torque = m.variables("torque", horizon, { lower: -6, upper: 6 });
const measured = m.parameters("measured", [0.5, 0]);

m.constraints("now", 2, (k) => formula`${[angle, speed][k][0]} = ${measured[k]}`);
m.constraints("turn", horizon, (t) => formula`${angle[t + 1]} = ${angle[t]} + ${tick} * ${speed[t + 1]}`);
m.constraints(
  "swing",
  horizon,
  (t) => formula`${speed[t + 1]} = ${speed[t]} + ${tick} * (${gravity} * sin(${angle[t]}) + ${torque[t]})`,
);
m.minimize(sum(horizon, (t) => formula`10 * ${angle[t + 1]}^2 + ${speed[t + 1]}^2 + 0.01 * ${torque[t]}^2`));

/** @param {boolean} isWarm */
export function control(isWarm) {
  let [theta, omega] = [0.5, 0];
  let plan;
  const history = [];
  for (let step = 0; step < 40; step++) {
    measured[0].value = theta;
    measured[1].value = omega;
    plan = solve(m, { warmStart: isWarm ? plan : undefined });
    const applied = m.value(plan, torque[0]);
    // The real pendulum has friction that the model does not know of.
    omega += tick * (gravity * Math.sin(theta) + applied - 0.1 * omega);
    theta += tick * omega;
    history.push({
      status: plan.status,
      iterations: plan.iterations,
      seconds: plan.seconds,
      torque: applied,
      angle: theta,
    });
  }
  const iterations = history.reduce((total, step) => total + step.iterations, 0);
  console.log(`${isWarm ? "warm" : "cold"} starts: ${iterations} iterations, final angle ${theta.toFixed(4)}`);
  return { history, iterations };
}

export const warm = control(true);
export const cold = control(false);
