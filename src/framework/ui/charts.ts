import { UsageError } from "#framework/errors";
import type { Request } from "#framework/http";
import { attributes, type Content, type Html, html } from "#framework/view";

/** A value may be a decimal's text, which the figures then show exactly. */
export interface ChartPoint {
  label: string;
  value: number | string;
}

interface ChartOptions {
  title: string;
  points: readonly ChartPoint[];
  /** For the figures, such as `{ style: "currency", currency: "EUR" }`. */
  format?: Intl.NumberFormatOptions;
}

/** One kind of bar, with a value for each of the chart's labels. */
export interface ChartSeries {
  label: string;
  values: readonly (number | string)[];
}

interface SeriesOptions extends Omit<ChartOptions, "points"> {
  labels: readonly string[];
  series: readonly ChartSeries[];
}

/** Where a point goes, in percent of the plot. `zero` is the height of the axis. */
type Spot = { x: number; y: number; zero: number; width: number; tip: Html };

const MAX_POINTS = 400;
const MAX_SERIES = 6;
const MAX_LABELS = 6;
const LABEL_LENGTH = 18;

const percent = (value: number): string => `${Number(value.toFixed(2))}%`;

const asSeries = ({ points, ...options }: ChartOptions): SeriesOptions => ({
  ...options,
  labels: points.map(({ label }) => label),
  series: [{ label: options.title, values: points.map(({ value }) => value) }],
});

/** A bar for each point, with the same figures as a table beneath. */
export const barChart = (request: Request, options: ChartOptions): Html => seriesChart(request, asSeries(options));

/** For each label, a bar of each of up to six series, with a legend, and the same figures as a table beneath. */
export const seriesChart = (request: Request, options: SeriesOptions): Html =>
  chart(request, options, (spots, place) =>
    spots.map(({ x, y, zero, width, tip }) => {
      const own = (width * 0.7) / options.series.length;
      const box = {
        x: percent(x - width * 0.35 + place * own),
        y: percent(Math.min(y, zero)),
        width: percent(own),
        height: percent(Math.abs(zero - y)),
      };
      return html`<rect class="${place === 0 ? "bar-mark" : `bar-mark series-${place + 1}`}" rx="2" ${attributes(box)}>${tip}</rect>`;
    }),
  );

/** A line through the points, with the same figures as a table beneath. */
export const lineChart = (request: Request, options: ChartOptions): Html =>
  chart(request, asSeries(options), (spots) =>
    spots.map(({ x, y, tip }, index) => {
      const from = spots[index - 1];
      const ends = from && { x1: percent(from.x), y1: percent(from.y), x2: percent(x), y2: percent(y) };
      return html`${ends && html`<line class="line-mark" ${attributes(ends)}></line>`}<circle class="bar-mark" r="3" cx="${percent(x)}" cy="${percent(y)}">${tip}</circle>`;
    }),
  );

// Places are percentages and there is no viewBox, so the plot stretches to any width while its text keeps its size.
function chart(
  { t }: Request,
  { title, labels, series, format }: SeriesOptions,
  draw: (spots: Spot[], place: number) => Content,
): Html {
  const values = series.flatMap((each) => each.values).map((value) => (value === "" ? Number.NaN : Number(value)));
  const isWhole = series.every((each) => each.values.length === labels.length);
  if (values.length > MAX_POINTS || series.length > MAX_SERIES || !isWhole || !values.every(Number.isFinite))
    throw new UsageError(
      "BAD_CHART",
      `The chart "${title}" can't be drawn.`,
      `Give it up to ${MAX_POINTS} points, each with a number, in up to ${MAX_SERIES} series.`,
    );
  const ticks = ticksFor(values);
  const [low = 0, high = 1] = [ticks[0], ticks.at(-1)];
  const heightOf = (value: number): number => (100 * (high - value)) / (high - low);
  const [width, isSeveral] = [100 / labels.length, series.length > 1];
  const spotsOf = ({ label, values }: ChartSeries): Spot[] =>
    values.map((value, index) => ({
      x: width * (index + 0.5),
      y: heightOf(Number(value)),
      zero: heightOf(0),
      width,
      tip: html`<title>${labels[index]}${isSeveral && `, ${label}`}: ${t.number(value, format)}</title>`,
    }));
  const grid = ticks.map((tick) => {
    const y = percent(heightOf(tick));
    return html`<line class="rule" x2="100%" y1="${y}" y2="${y}"></line><text class="tick" x="-8" y="${y}">${t.number(tick, { notation: "compact", maximumSignificantDigits: 3 })}</text>`;
  });
  // Counted from the end, so that the latest has one. A narrow screen shows every second of these, if there are over three.
  const every = Math.ceil(labels.length / MAX_LABELS);
  const axis = labels.map((label, index) => {
    const place = (labels.length - 1 - index) / every;
    const short =
      label.length > LABEL_LENGTH ? `${label.slice(0, LABEL_LENGTH - 1).replace(/\p{Surrogate}$/u, "")}…` : label;
    return (
      Number.isInteger(place) &&
      html`<text class="${place % 2 && labels.length > 3 ? "label minor" : "label"}" x="${percent(width * (index + 0.5))}" y="100%" dy="20">${short}</text>`
    );
  });
  const legend =
    isSeveral &&
    html`<ul class="legend">${series.map(({ label }, place) => html`<li class="series-${place + 1}">${label}</li>`)}</ul>`;
  const header =
    isSeveral &&
    html`<tr><td></td>${series.map(({ label }) => html`<th scope="col" class="is-number">${label}</th>`)}</tr>`;
  const figures = labels.map(
    (label, index) =>
      html`<tr><th scope="row">${label}</th>${series.map(({ values }) => html`<td class="is-number">${t.number(values[index] ?? 0, format)}</td>`)}</tr>`,
  );
  return html`
    <figure class="card chart">
      <figcaption>${title}</figcaption>${legend}
      <div><svg role="img" aria-label="${title}" width="100%" height="160">${grid}${series.map((each, place) => draw(spotsOf(each), place))}${axis}</svg></div>
      <details><summary>${t.message("Show the figures")}</summary><table aria-label="${title}">${header}${figures}</table></details>
    </figure>`;
}

/** Round numbers that span the values and zero. Whole values get whole ones. */
function ticksFor(values: readonly number[]): number[] {
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const rough = Math.max((high - low) / 4, values.every(Number.isInteger) ? 1 : 1e-12);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((each) => each * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  const count = Math.max(1, Math.ceil(high / step) - first);
  return Array.from({ length: count + 1 }, (_, index) => (first + index) * step);
}
