export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const SPREADSHEET_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

// Markup, the characters that XML forbids or changes, and an underscore that would be read as the start of an escape.
const UNSAFE = /[&<>"\p{Cs}\ufffe\uffff]|[^\P{Cc}\t\n]|_(?=[xX][\da-fA-F]{1,4}[_\p{Cc}\p{Cs}\ufffe\uffff])/gu;

/** Text as a workbook's XML holds it. A carriage return, for example, is `_x000D_`. */
export const escaped = (text: string): string =>
  text.replace(UNSAFE, (unsafe) => {
    const code = unsafe.charCodeAt(0).toString(16).toUpperCase();
    return ENTITIES[unsafe] ?? `_x${code.padStart(4, "0")}_`;
  });
