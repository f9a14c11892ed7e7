import type { Row } from "#framework/fields/internal";
import { type Request, Response } from "#framework/http";
import type { AnyService } from "../service/record-service.ts";
import type { ApiSurface, Asking, PageSurface } from "./surfaces.ts";

async function pdfResponse(service: AnyService, request: Request<Asking & { record: Row }>): Promise<Response> {
  const { content, type, filename, missing } = await service.pdf(request, request.record.id);
  const response = new Response(200, content, { "content-type": type }).download(filename);
  return missing.length > 0 ? response.header("x-missing-characters", String(missing.length)) : response;
}

/** `GET /{id}/pdf`. */
export function pdfPage({ service, name, read, item, record }: PageSurface): void {
  read.get(`${item}/pdf`, (request) => pdfResponse(service, request), { name: `${name}.pdf`, bind: { record } });
}

export function pdfApi({ service, name, read, item, record, tags }: ApiSurface): void {
  const description = "The answer is a PDF file, in the caller's language.";
  read.get(`${item}/pdf`, (request) => pdfResponse(service, request), {
    name: `${name}.pdf`,
    bind: { record },
    docs: { tags, summary: "Print one record as a PDF", description, status: 200 },
  });
}
