export { pageWith } from "./address.ts";
export { barChart, type ChartPoint, type ChartSeries, lineChart, seriesChart } from "./charts.ts";
export { type Choices, checkbox, checkboxes, select } from "./choices.ts";
export { type FieldOptions, labelled, listError } from "./field.ts";
export { form } from "./form.ts";
export { fileInput, input, momentInput, numberInput, readAs, textarea, timeZoneInput } from "./inputs.ts";
export { emptyState, filterBar, pagination } from "./lists.ts";
export { badge, breadcrumbs, type Crumb, confirmStep, detailList, uiStyles } from "./parts.ts";
export { type Column, table } from "./table.ts";
