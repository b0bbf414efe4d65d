// The collection has this function twice.
import system from "./extended-psc1-function.mjs";

export default ({ n = 1000 }) => system({ n });
