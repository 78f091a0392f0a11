import { builtIns } from "./builtins.js";

/**
 * The browser's own writer obeys a `toJSON` that old libraries put on every array, so it gets only plain values.
 * @param {unknown} value
 * @returns {string}
 */
export function toJson(value) {
  if (typeof value !== "object" || value === null) {
    // Cutting text to length can split an emoji, and half of one is not valid in JSON.
    return builtIns.stringify(typeof value === "string" ? value.toWellFormed() : (value ?? null));
  }
  if (Array.isArray(value)) {
    return `[${value.map(toJson).join()}]`;
  }
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([name, field]) => `${toJson(name)}:${toJson(field)}`).join()}}`;
}

export const fromJson = builtIns.parse;
