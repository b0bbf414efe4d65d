import leven from "leven";

/** A sentence to follow an unknown name: the known name it most resembles, or else all of them. */
export function suggest(name: string, known: readonly string[]): string {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_]/g, "");
  const typed = plain(name.slice(0, 100));
  const distance = (candidate: string): number =>
    typed.length > 2 && plain(candidate).startsWith(typed) ? 1 : leven(typed, plain(candidate));
  // Other libraries say maxIterations or maxTime for what is a limit here.
  const limited = /^max(.{4})/.exec(typed)?.[1];
  const limit = limited && known.find((candidate) => candidate.startsWith(limited) && candidate.endsWith("Limit"));
  if (limit) return `Did you mean "${limit}"?`;
  const nearest = known.reduce((best, next) => (distance(next) < distance(best) ? next : best), known[0]);
  if (nearest === undefined) return "There are none to choose from.";
  if (distance(nearest) <= Math.max(1, Math.ceil(typed.length / 3))) return `Did you mean "${nearest}"?`;
  return `Choose from: ${known.slice(0, 40).join(", ")}${known.length > 40 ? ", …" : "."}`;
}
