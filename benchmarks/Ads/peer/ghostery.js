// Times @ghostery/adblocker as the benchmark times its own engine: from three strings to a verdict, best pass of several.
import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { FiltersEngine, Request } from "@ghostery/adblocker";

const [listPath, requestsPath, passes] = process.argv.slice(2);
const requests = gunzipSync(readFileSync(requestsPath))
  .toString()
  .split("\n")
  .filter(Boolean)
  .map((line) => JSON.parse(line));

const list = readFileSync(listPath, "utf8");
const parseStart = performance.now();
const engine = FiltersEngine.parse(list);
const parseMilliseconds = performance.now() - parseStart;

let best = Infinity;
let listed = 0;
for (let pass = 0; pass < Number(passes); pass++) {
  listed = 0;
  const start = performance.now();
  for (const { url, page, type } of requests) {
    listed += engine.match(Request.fromRawDetails({ url, sourceUrl: page, type })).match ? 1 : 0;
  }
  best = Math.min(best, performance.now() - start);
}

console.log(JSON.stringify({ microseconds: (best * 1000) / requests.length, parseMilliseconds, listed }));
