// An answer as a Python literal. Whatever she types, it stays data.

// Characters that cannot be seen or that end a line, and halves of a pair that have no other half.
const UNSEEN = /[^\p{L}\p{M}\p{N}\p{P}\p{S} \n]/gu;
const ENDS_QUOTES = /"""|["\\]$/;
// IPython takes prompts and stray spaces out of a cell, and nbgrader acts on comments.
const FRAGILE = /^ *(>>>|\.\.\.|In \[|#)|^ +$/m;

function escaped(character) {
  return `\\U${character.codePointAt(0).toString(16).padStart(8, "0")}`;
}

export function literal(value) {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value === "number") return String(value);
  if (ENDS_QUOTES.test(value) || FRAGILE.test(value) || value.match(UNSEEN)) {
    return JSON.stringify(value).replace(UNSEEN, escaped);
  }
  const quotes = /["\n]/.test(value) ? '"""' : '"';
  return `${value.includes("\\") ? "r" : ""}${quotes}${value}${quotes}`;
}
