// The service's questions about a file, and the user's answers. Each choice brings what to send for it.

import { button, element, select } from "../core/dom.js";
import { count, number } from "../core/format.js";
import { badge } from "../ui/layout.js";
import { plainly } from "../ui/notes.js";
import { table } from "../ui/table.js";

let groups = 0;

/** A question's words and its guess at a column change from one reading to the next, but what it is about does not. */
function keyOf({ code, column, choices }) {
  const fields = choices.flatMap((choice) => Object.keys(choice.mapping.columns));
  return JSON.stringify([code, code === "missing_column" ? fields[0] : column]);
}

/** A message goes on to say what was assumed for want of an answer, which no longer holds once there is one. */
function wordsOf({ message, rows }, isAnswered) {
  const end = message.lastIndexOf("? ") + 1;
  if (!isAnswered || !end) return plainly(message);
  return `${plainly(message.slice(0, end))}${rows ? ` It concerns ${count(rows, "row")}.` : ""}`;
}

export class Answers {
  // The service asks no more once it is answered, but the user may have second thoughts.
  #questions = new Map();
  #chosen = new Map();

  /** Notes new questions, with the suggested answer of each. Gives whether that changed what is to be sent. */
  take(questions = []) {
    const before = this.#chosen.size;
    for (const question of questions) {
      const key = keyOf(question);
      const known = this.#questions.get(key) ?? { ...question, topics: new Map() };
      this.#questions.set(key, known);
      for (const [value, choices] of Map.groupBy(question.choices, (choice) => choice.value)) {
        if (known.topics.has(value)) continue;
        known.topics.set(value, choices);
        const suggested = choices.find((choice) => choice.suggested);
        if (suggested) this.#chosen.set(choices, suggested);
      }
    }
    return this.#chosen.size > before;
  }

  get choices() {
    return [...this.#chosen.values()];
  }

  show(onChange) {
    const choose = (choices, choice) => {
      if (choice) this.#chosen.set(choices, choice);
      else this.#chosen.delete(choices);
      onChange();
    };
    return [...this.#questions.values()].map(({ topics, ...question }) => {
      const isAnswered = [...topics.values()].some((choices) => this.#chosen.has(choices));
      const codes = [...topics].filter(([value]) => value !== null);
      return element(
        "fieldset.question",
        element("legend", wordsOf(question, isAnswered)),
        codes.length > 0 && this.#codeTable(codes, choose),
        topics.has(null) && this.#radios(topics.get(null), choose),
      );
    });
  }

  #radios(choices, choose) {
    const name = `answer-${++groups}`;
    const radio = (choice) => {
      const checked = this.#chosen.get(choices) === choice;
      const input = element("input", { type: "radio", name, checked, onchange: () => choose(choices, choice) });
      return element(
        "div.tick",
        element("label", input, plainly(choice.label), choice.suggested && badge("Suggested")),
      );
    };
    const canWithdraw = this.#chosen.has(choices) && !choices.some((choice) => choice.suggested);
    return [choices.map(radio), canWithdraw && button("Withdraw the answer", () => choose(choices, null), ".link")];
  }

  #codeTable(codes, choose) {
    const meaning = ([value, choices]) => {
      const options = [["-1", "Choose…"], ...choices.map((choice, index) => [String(index), choice.label])];
      const chosen = String(choices.indexOf(this.#chosen.get(choices)));
      return select(`Meaning of ${value || "empty cells"}`, options, chosen, (index) =>
        choose(choices, choices[index]),
      );
    };
    const columns = [
      ["In the file", ([value]) => value || "(empty)"],
      ["Rows", ([, choices]) => number(choices[0].rows), "number"],
      ["Meaning", meaning],
    ];
    return table(count(codes.length, "code"), codes, columns, 12);
  }
}
