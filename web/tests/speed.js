// Prints the time of some scripts in the playground over that of the native program on one thread.
// Usage: SITE=DIRECTORY MASSEY=path/to/massey node web/tests/speed.js

import { browse, native, run } from "./support.js";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const site = await browse();
console.log("| script | native | first run | later runs | ratio |\n|---|---|---|---|---|");
for (const module of ["paper/a4_two_branes", "paper/a4_three_branes", "paper/a4_bulk", "paper/e6_two_branes", "cy/two_moduli_disks"]) {
  const [page, here, there] = [await site.open("play/"), [], []];
  await page.selectOption("#examples", `std/${module}`);
  for (let round = 0; round < 7; round++) {
    await run(page);
    here.push(Number(await page.getAttribute("#status", "data-milliseconds")));
    const start = performance.now();
    native("run", `std/${module}`, "--threads", "1");
    there.push(performance.now() - start);
  }
  const times = [median(there), here[0], median(here.slice(1))];
  console.log(`| ${module} | ${times.map((time) => `${time.toFixed(0)} ms`).join(" | ")} | ${(times[2] / times[0]).toFixed(1)} |`);
}
await site.close();
