import { normaliseText } from "#framework/i18n";

const TIME =
  /(?:^|T|,? +)(\d\d?):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.? ?m\.?)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;

interface Parts {
  /** What comes before the time. */
  day: string;
  /** Such as `09:30:00`, with milliseconds only if there are any. */
  time?: string;
  /** `Z`, or such as `+01:00`. */
  zone?: string;
}

const plain = (text: string): string =>
  normaliseText(text, "NFKC")
    .replace(/\p{Cf}/gu, "")
    .replace(/\s+/g, " ");

/** Takes the time of day off the end of a cell. A time that no clock shows stays on. */
export function splitTime(typed: string): Parts {
  if (typed.length > 100) return { day: typed };
  const text = (/[^ -~]| {2}/.test(typed) ? plain(typed) : typed).trim();
  const found = text.includes(":") && TIME.exec(text);
  if (!found) return { day: text };
  const [, hours, minutes, seconds = "00", fraction, half, zone = ""] = found;
  if (Number(hours) > (half ? 12 : 23)) return { day: text };
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const milliseconds = fraction ? `.${fraction.padEnd(3, "0").slice(0, 3)}`.replace(".000", "") : "";
  return {
    day: text.slice(0, found.index),
    time: `${String(hour).padStart(2, "0")}:${minutes}:${seconds}${milliseconds}`,
    zone: /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.slice(3).replace(":", "") || "00"}` : zone && "Z",
  };
}
