export { type Block, type Blocks, block, type Pair } from "./blocks.ts";
export { type Paper, type Pdf, type PdfOptions, renderPdf } from "./pdf.ts";
