import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect } from "node:util";
import { parseAddress, safeMessage } from "./address.js";

test("a URL's parts, and a label without the credentials", () => {
  assert.deepEqual(parseAddress("rediss://me:p%2Fw@d@[::1]:7000/3", {}), {
    ...{ host: "::1", port: 7000, db: 3, username: "me", password: "p/w@d" },
    ...{ isSecure: true, label: "rediss://[::1]:7000/3" },
  });
  const { port, db, password } = parseAddress("redis://localhost", { TAMIS_REDIS_PASSWORD: "sesame" });
  assert.deepEqual([port, db, password], [6379, 0, "sesame"]);
});

test("no error shows a password, even one that spoils the URL", () => {
  const spoilt = ["me:12/sesame@h", "me:12#sesame@h", "me:12?sesame@h", ":sesame%@h", ":sesame@h:port", ":sesame@"];
  for (const text of [...spoilt.map((rest) => `redis://${rest}`), "http://:sesame@h", "sesame@h:6379"]) {
    const isDiscreet = (error) => error.name === "TamisError" && !inspect(error).includes("sesame");
    assert.throws(() => parseAddress(text, {}), isDiscreet, text);
  }
  assert.equal(safeMessage(new Error("ERR 'AUTH' 'sesame'"), parseAddress("redis://:sesame@h")), "ERR 'AUTH' '***'");
});
