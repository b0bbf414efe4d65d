// A page's own script, because what a test driver injects is exempt from the Content-Security-Policy.
const throws = (action) => {
  try {
    action();
    return false;
  } catch {
    return true;
  }
};
const EMPTY_MODULE = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0]);
const isForbidden = {
  eval: throws(() => new Function("")),
  webAssembly: throws(() => new WebAssembly.Module(EMPTY_MODULE)),
};

// Only the sparse factorization asks for WebAssembly, so these counts show that it ran, and how.
const constructions = { Module: 0, Instance: 0 };
for (const name of Object.keys(constructions)) {
  WebAssembly[name] = new Proxy(WebAssembly[name], {
    construct(target, parameters) {
      constructions[name]++;
      return new target(...parameters);
    },
  });
}

const { formula, minimize, model, solve, sum } = await import("./tamis.js");

const small = minimize(([x, y]) => x + y, [0.5, 0], { constraints: [{ fn: ([x, y]) => x * x + y * y, upper: 2 }] });

const size = 1001;
const ring = model();
const x = ring.variables("x", size);
ring.minimize(sum(x, (entry) => formula`(${entry} - 2)^4`));
ring.constraints("pair", size, (i) => formula`${x[i]}^2 + ${x[(i + 1) % size]}^2 <= 2`);
const large = solve(ring);

window.outcome = { isForbidden, constructions, small, large };
