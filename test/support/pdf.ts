import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { installed } from "./programs.js";

/** The text of each page of a PDF, as Poppler reads it. With `SCREENSHOTS=folder`, it saves a picture of each under `name`. */
export function pagesOf(bytes, name = undefined) {
  const folder = process.env.SCREENSHOTS;
  if (folder && name) {
    writeFileSync(join(folder, `${name}.pdf`), bytes);
    execFileSync("pdftoppm", ["-png", "-r", "70", "-l", "3", `${name}.pdf`, name], { cwd: folder });
  }
  const text = execFileSync(installed.pdftotext, ["-layout", "-", "-"], {
    input: bytes,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  return text
    .split("\f")
    .slice(0, -1)
    .map((page) => page.replace(/[ \u00a0]+/g, " "));
}
