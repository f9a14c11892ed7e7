// node test/bench/documents.ts: how long a PDF takes, and for how long it holds up the process.
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout } from "node:timers/promises";
import sharp from "sharp";
import { block, renderPdf } from "#framework/documents";
import { Languages } from "#framework/i18n";

const t = new Languages().translator();
const noise = { type: "gaussian", mean: 128, sigma: 30 };
const logo = await sharp({ create: { width: 720, height: 240, channels: 3, noise } })
  .jpeg()
  .toBuffer();

function invoice(lines, run) {
  const amount = (n) => t.number(String(n * 17.25 + run), { style: "currency", currency: "EUR" });
  const rows = Array.from({ length: lines }, (_, n) => [
    `Consulting for project ${n * 7 + run}, on site`,
    `${n % 9}.50`,
    amount(n),
    amount(n * 3),
  ]);
  return [
    block.letterhead({ name: "Acme", address: "1 Harbour Road\nDublin 2", logo }),
    block.heading(`Invoice INV-2031-${run}`),
    block.columns(block.text("Παπαδόπουλος & Сын\nΟδός Αθηνάς 12", "Customer"), block.facts(["Issued", "May 4, 2031"])),
    block.table(
      [{ label: "Description" }, ...["Quantity", "Price", "Amount"].map((label) => ({ label, kind: "number" }))],
      rows,
    ),
    block.totals(["Net", amount(900)], ["Tax", amount(90)], ["Total", amount(990)]),
  ];
}

async function measure(lines, run) {
  const [blocks, delays] = [invoice(lines, run), monitorEventLoopDelay({ resolution: 1 })];
  delays.enable();
  await setTimeout(5);
  const start = performance.now();
  const { pages } = await renderPdf(blocks, { t, title: "Invoice", at: new Date() });
  const ms = performance.now() - start;
  await setTimeout(5);
  delays.disable();
  return { pages, ms: Math.round(ms), longestPauseMs: Math.round(delays.max / 1e6) };
}

const first = await measure(40, 0);
const warm = (await Array.fromAsync({ length: 60 }, (_, run) => measure(40, run + 1)))
  .slice(10)
  .sort((a, b) => a.ms - b.ms);
console.log({ first, warmMedian: warm[25], warmSlowest: warm.at(-1), long: await measure(10_000, 0) });
