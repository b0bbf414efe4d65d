// A small simulation for `tamis optimize`: how far does a spinning ball fly through the air?
// It reads the launch angle (degrees) and the backspin (turns a second), and prints the range and the apex (metres).
//
//   tamis optimize --start 40,10 --lower 5,0 --upper 80,30 --maximize --constraint 'apex<=12' \
//     -- node examples/throw-simulator.mjs
import { readFileSync } from "node:fs";

const [angle, spin] = readFileSync(0, "utf8").trim().split(" ").map(Number);

const GRAVITY = 9.81;
const DRAG = 0.006;
const LIFT = 0.0002;
const STEP = 0.002;

// The energy that goes into the spin is missing from the speed.
const speed = Math.sqrt(35 ** 2 - 0.4 * spin ** 2);
let [x, y] = [0, 1];
let [across, up] = [speed * Math.cos((angle * Math.PI) / 180), speed * Math.sin((angle * Math.PI) / 180)];
let apex = y;

for (;;) {
  const airspeed = Math.hypot(across, up);
  const forward = -airspeed * (DRAG * across + LIFT * spin * up);
  const upward = -airspeed * (DRAG * up - LIFT * spin * across) - GRAVITY;
  // The apex and the landing are found within their steps. Otherwise the outputs would be staircases.
  if (up > 0 && up + STEP * upward <= 0) apex = y - up ** 2 / (2 * upward);
  const landing = (-up - Math.sqrt(up ** 2 - 2 * upward * y)) / upward;
  const time = up < 0 && landing < STEP ? landing : STEP;
  x += time * (across + (time * forward) / 2);
  y += time * (up + (time * upward) / 2);
  if (time < STEP) break;
  across += time * forward;
  up += time * upward;
}
console.log(x, apex);
