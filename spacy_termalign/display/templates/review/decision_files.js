// Writing a file of decisions, and reading one.

function asDecisionFile(decisions) {
  const filled = ({ synonyms, forbidden, details, ...rest }) => ({
    ...rest,
    ...Object.fromEntries(Object.entries({ synonyms, forbidden, details }).filter(([, x]) => Object.keys(x).length)),
  });
  const records = decisions.all.toSorted(bySubject).map(({ term, side, pos, rulings }) => {
    const history = rulings.length > 1 ? rulings.slice(0, -1).map(filled) : undefined;
    return { term, side, pos, ...filled(rulings.at(-1)), history };
  });
  const { source, target } = data.languages;
  return asJsonLines({ ...data.decisionFormat, source_lang: source.tag, target_lang: target.tag }, "decisions", records);
}

class FileFault extends Error {}

function checkedRuling(record) {
  const isText = (value) => typeof value === "string" && value.isWellFormed();
  const isTerm = (value) => isText(value) && value.trim();
  const isList = (value, isItem) => Array.isArray(value) && value.every(isItem);
  const ruling = rulingOf(record);
  const { contexts = [], pos = "NOUN", ...others } = ruling.details;
  const isSound =
    ruling.status in STATUS_NAMES &&
    SIDES.every((side) => isText(ruling[side]) && (ruling[side].trim() || ruling.status !== "accepted")) &&
    MARKS.every((mark) => isList(ruling[mark], isTerm)) &&
    isList(contexts, (pair) => isList(pair, isText) && pair.length === 2) &&
    contexts.length <= data.mostExamples &&
    pos in POS_NAMES &&
    Object.values(others).every(isText) &&
    SIDES.every((side) => (others[`${side}_gender`] ?? "") in GENDER_NAMES);
  if (!isSound) throw new TypeError();
  return ruling;
}

function turned({ source, target, details: { source_gender, target_gender, contexts, ...others }, ...rest }) {
  const details = { ...others, source_gender: target_gender, target_gender: source_gender };
  return rulingOf({ ...rest, source: target, target: source, details: { ...details, contexts: contexts?.map((x) => x.toReversed()) } });
}

function isSameLanguage(one, other) {
  const [first, second] = [one, other].map((tag) => new Intl.Locale(tag.split(/[-_]/)[0]).toString());
  return first === second || [first, second].includes("und");
}

function parsedDecisions(text) {
  try {
    const file = JSON.parse(text);
    if (file?.format !== data.decisionFormat.format) throw new FileFault("this is no file of decisions");
    if (file.version > data.decisionFormat.version) throw new FileFault("it is from a later release than this page");
    const fits = (sides) => sides.every((side, n) => isSameLanguage(file[`${SIDES[n]}_lang`], data.languages[side].tag));
    const isTurned = !fits(SIDES);
    if (isTurned && !fits(SIDES.toReversed())) throw new FileFault(`it is for ${file.source_lang} to ${file.target_lang}`);
    return file.decisions.map((record) => {
      const { term, side, pos, history = [] } = record;
      if (!term.trim() || !SIDES.includes(side) || !((pos ?? "NOUN") in POS_NAMES)) throw new TypeError();
      const rulings = [...history, record].map(checkedRuling);
      return isTurned ? { term, side: otherSide(side), pos, rulings: rulings.map(turned) } : { term, side, pos, rulings };
    });
  } catch (error) {
    throw error instanceof FileFault ? error : new FileFault("it is cut off, damaged, or no file of decisions");
  }
}
