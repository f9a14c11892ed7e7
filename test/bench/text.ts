// node test/bench/text.ts [SEED] [TEXTS]: the longest that any of many hostile texts holds up the process.
import * as fc from "fast-check";
import { COSTLY_MARKDOWN, EXPANDERS, hostileText } from "../support/hostile-text.ts";

const [seed = 1, numRuns = 2000] = process.argv.slice(2).map(Number);
const texts = [
  ...Object.values(COSTLY_MARKDOWN),
  "\u0301\u0316".repeat(25_000),
  ...(await fc.sample(hostileText(50_000), { seed, numRuns })),
];

async function timed(expand, text) {
  const start = performance.now();
  const { length } = await expand(text);
  return { ms: performance.now() - start, length };
}

for (const [name, expand] of Object.entries(EXPANDERS)) {
  await expand("Warm *up*.");
  let [slowest, longest] = [{ ms: 0, text: "" }, 0];
  for (const text of texts) {
    const first = await timed(expand, text);
    // Timed twice, so that a pause for garbage isn't blamed on the text.
    const ms = first.ms > slowest.ms ? Math.min(first.ms, (await timed(expand, text)).ms) : 0;
    if (ms > slowest.ms) slowest = { ms, text };
    longest = Math.max(longest, first.length);
  }
  const sample = JSON.stringify(`${slowest.text.slice(0, 30)} … ${slowest.text.slice(-20)}`);
  console.log(`${name}: at most ${longest} characters and ${slowest.ms.toFixed(1)} ms, for ${sample}`);
}
