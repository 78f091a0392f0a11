const tests = [];

export function test(name, work) {
  tests.push({ name, work });
}

export function same(actual, expected, about = "") {
  if (JSON.stringify(actual) !== JSON.stringify(expected)) {
    throw new Error(`${about} gave ${JSON.stringify(actual)}, not ${JSON.stringify(expected)}`);
  }
}

/** Makes the markup the page, and returns its element #it. */
export function show(html) {
  document.body.innerHTML = html;
  return document.getElementById("it");
}

export async function until(holds) {
  for (const deadline = Date.now() + 60000; !holds(); await new Promise((resolve) => setTimeout(resolve, 10))) {
    if (Date.now() > deadline) {
      throw new Error(`never came to hold: ${holds}`);
    }
  }
}

export async function run() {
  const outcomes = [];
  for (const { name, work } of tests) {
    try {
      await work();
      outcomes.push(`passed: ${name}`);
    } catch (fault) {
      outcomes.push(`${name}: ${fault.stack}`);
    }
  }
  return outcomes;
}
