import type { Readable } from "node:stream";
import { requireOptional } from "#framework/errors";

/** The part of PDFKit's document that is used. The package is optional and has no types of its own. */
export interface Canvas extends Readable {
  addPage(options: { size: readonly number[]; margin: number }): this;
  registerFont(name: string, bytes: Buffer): this;
  font(name: string, size: number): this;
  fillColor(colour: string): this;
  text(text: string, x: number, y: number, options: { lineBreak: false; baseline: "alphabetic" }): this;
  image(bytes: Buffer, x: number, y: number, options: { fit: readonly number[]; align: "right" }): this;
  lineWidth(width: number): this;
  moveTo(x: number, y: number): this;
  lineTo(x: number, y: number): this;
  stroke(colour: string): this;
  end(): void;
}

interface CanvasOptions {
  lang: string;
  info: { Title: string; CreationDate: Date };
}

/** A document with no pages yet. */
export function newCanvas(options: CanvasOptions): Canvas {
  const Document = requireOptional<new (options: object) => Canvas>("pdfkit");
  return new Document({ ...options, autoFirstPage: false, displayTitle: true, font: null });
}
