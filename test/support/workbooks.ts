import { zipSync } from "fflate";

/** The smallest workbook that holds these sheets. A row is a list of cells, or its own XML. */
export function workbook(sheets) {
  const cell = (value, place) =>
    typeof value === "number"
      ? `<c r="${place}"><v>${value}</v></c>`
      : `<c r="${place}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const row = (cells, i) =>
    typeof cells === "string"
      ? cells
      : `<row r="${i + 1}">${cells.map((value, j) => (value === null ? "" : cell(value, `${"ABCD"[j]}${i + 1}`))).join("")}</row>`;
  const schema = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const each = (write) => Object.keys(sheets).map(write).join("");
  const parts = {
    "xl/workbook.xml": `<workbook xmlns:r="${schema}"><sheets>${each((name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="s${k}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each((_, k) => `<Relationship Id="s${k}" Type="${schema}/worksheet" Target="worksheets/${k}.xml"/>`)}</Relationships>`,
  };
  for (const [k, rows] of Object.values(sheets).entries()) {
    parts[`xl/worksheets/${k}.xml`] =
      `<worksheet><dimension ref="A1:XFD1048576"/><sheetData>${rows.map(row).join("")}</sheetData></worksheet>`;
  }
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, Buffer.from(xml)])), {
    level: 1,
  });
}
