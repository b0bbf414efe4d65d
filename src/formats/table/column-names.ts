/** A name without what people vary when they type it: letter case, spacing, and how accents are encoded. */
export function plainName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_]+/g, " ")
    .trim();
}

/** The columns that a typed name may mean: those spelt exactly so, or else those that differ only in case or spacing. */
export function matchingColumns(columnNames: readonly string[], name: string): number[] {
  const matching = (form: (text: string) => string): number[] => {
    const wanted = form(name);
    return columnNames.flatMap((column, index) => (form(column) === wanted ? [index] : []));
  };
  const exact = matching((text) => text.normalize());
  return exact.length > 0 ? exact : matching(plainName);
}
