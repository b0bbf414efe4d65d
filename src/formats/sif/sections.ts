/** The sections of the data part, each with the headers that open it. */
const headers = {
  variables: ["VARIABLES", "COLUMNS"],
  groups: ["GROUPS", "ROWS", "CONSTRAINTS"],
  constants: ["CONSTANTS", "RHS", "RHS'"],
  ranges: ["RANGES"],
  bounds: ["BOUNDS"],
  startPoint: ["START POINT"],
  quadratic: ["QUADRATIC", "HESSIAN", "QUADS", "QUADOBJ", "QSECTION", "QMATRIX"],
  elementType: ["ELEMENT TYPE"],
  elementUses: ["ELEMENT USES"],
  groupType: ["GROUP TYPE"],
  groupUses: ["GROUP USES"],
  objectBound: ["OBJECT BOUND"],
};

export type Section = keyof typeof headers;

export const sectionOfHeader: ReadonlyMap<string, Section> = new Map(
  Object.entries(headers).flatMap(([section, names]) => names.map((name) => [name, section as Section] as const)),
);

export const functionSections: readonly string[] = ["TEMPORARIES", "GLOBALS", "INDIVIDUALS"];
