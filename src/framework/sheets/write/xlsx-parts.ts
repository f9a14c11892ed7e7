import { stylesXml } from "./xlsx-styles.ts";
import { escaped, SPREADSHEET_NAMESPACE, XML_DECLARATION } from "./xlsx-xml.ts";

export const SHEET_PART = "xl/worksheets/sheet1.xml";

const PACKAGE = "http://schemas.openxmlformats.org/package/2006";
const RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const MAX_TAB_CHARACTERS = 31;

/** All the parts of a workbook with one tab, except that tab, by their paths. */
export const fixedParts = (tab: string): Record<string, string> => ({
  "[Content_Types].xml": [
    `${XML_DECLARATION}<Types xmlns="${PACKAGE}/content-types">`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    `<Override PartName="/xl/workbook.xml" ContentType="${CONTENT_TYPE}.sheet.main+xml"/>`,
    `<Override PartName="/xl/styles.xml" ContentType="${CONTENT_TYPE}.styles+xml"/>`,
    `<Override PartName="/${SHEET_PART}" ContentType="${CONTENT_TYPE}.worksheet+xml"/>`,
    "</Types>",
  ].join(""),
  "_rels/.rels": relationshipsXml({ officeDocument: "xl/workbook.xml" }),
  "xl/workbook.xml": [
    `${XML_DECLARATION}<workbook xmlns="${SPREADSHEET_NAMESPACE}" xmlns:r="${RELATIONSHIPS}">`,
    "<bookViews><workbookView/></bookViews>",
    `<sheets><sheet name="${escaped(tabName(tab))}" sheetId="1" r:id="rId1"/></sheets>`,
    "</workbook>",
  ].join(""),
  "xl/_rels/workbook.xml.rels": relationshipsXml({ worksheet: "worksheets/sheet1.xml", styles: "styles.xml" }),
  "xl/styles.xml": stylesXml(),
});

function relationshipsXml(targetsByType: Record<string, string>): string {
  const items = Object.entries(targetsByType).map(
    ([type, target], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
  );
  return `${XML_DECLARATION}<Relationships xmlns="${PACKAGE}/relationships">${items.join("")}</Relationships>`;
}

/** The nearest name that Excel accepts. It keeps `History` for itself. */
function tabName(wanted: string): string {
  const name = wanted
    .replace(/[\\/?*:[\]\s\p{Cc}]+/gu, " ")
    .slice(0, MAX_TAB_CHARACTERS)
    .replace(/\p{Cs}/gu, "")
    .replace(/^[' ]+|[' ]+$/g, "");
  return /^history$/i.test(name) ? `${name} 1` : name || "Sheet1";
}
