// What the review page and the findings page both need. A page's scripts become one module, in
// the order that its page.html gives.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const formatted = new Intl.NumberFormat("en").format;
const counted = (n, one, many = `${one}s`) => `${formatted(n)} ${n === 1 ? one : many}`;
const say = (text) => (byId("message").textContent = text);
// So that a right-to-left term does not carry off the marks and numbers around it.
const isolated = (text) => `\u2068${text}\u2069`;

// Strings become text nodes, so users' text is never parsed as markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

// Letters that Unicode does not take apart into a plain one and an accent.
const PLAIN_LETTERS = { ß: "ss", ł: "l", ø: "o", đ: "d", ð: "d", ħ: "h", ı: "i", æ: "ae", œ: "oe", þ: "th", ς: "σ", "’": "'" };

// Search ignores case, accents, vowel points and the width of characters.
const folded = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f\u0591-\u05c7\u0640\u064b-\u065f]/g, "")
    .replace(/[^ -~]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);

const searchedWords = () => folded(byId("search").value).split(/\s+/).filter(Boolean);

// As a file's text is tidied, since pasting brings invisible characters.
const tidied = (text) =>
  text
    .replace(/[\s\x1c-\x1f\x85]/g, " ")
    .replace(/[\p{Cc}\p{Cs}\xad\u200b\u2060\ufffe\uffff]/gu, "")
    .replace(/ +/g, " ")
    .trim()
    .normalize("NFC");

// One record a line, so that such files can be compared.
const asJsonLines = (head, name, records) =>
  `${JSON.stringify(head).slice(0, -1)},"${name}":[\n${records.map((x) => JSON.stringify(x)).join(",\n")}\n]}\n`;

function download(name, text) {
  const link = element("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return name;
}
