// The service's questions about a file, and the user's answers. Each choice brings what to send for it.

import { element, select } from "../core/dom.js";
import { count, number } from "../core/format.js";
import { badge } from "../ui/layout.js";
import { plainly } from "../ui/notes.js";
import { table } from "../ui/table.js";

let groups = 0;

export class Answers {
  // The service asks no more once it is answered, but the user may have second thoughts.
  #questions = new Map();
  #chosen = new Map();

  /** Notes new questions, with the suggested answer of each. Gives whether that changed what is to be sent. */
  take(questions = []) {
    const before = this.#chosen.size;
    for (const question of questions) {
      const key = JSON.stringify([question.code, question.column]);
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
    return [...this.#questions.values()].map(({ message, topics }) => {
      const codes = [...topics].filter(([value]) => value !== null);
      return element(
        "fieldset.question",
        element("legend", plainly(message)),
        topics.has(null) && this.#radios(topics.get(null), choose),
        codes.length > 0 && this.#codeTable(codes, choose),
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
    return choices.map(radio);
  }

  #codeTable(codes, choose) {
    const meaning = ([value, choices]) => {
      const options = [["-1", "Choose…"], ...choices.map((choice, index) => [String(index), choice.label])];
      const chosen = String(choices.indexOf(this.#chosen.get(choices)));
      return select(`Meaning of ${value}`, options, chosen, (index) => choose(choices, choices[index]));
    };
    const columns = [
      ["In the file", ([value]) => value || "(empty)"],
      ["Rows", ([, choices]) => number(choices[0].rows), "number"],
      ["Meaning", meaning],
    ];
    return table(count(codes.length, "code"), codes, columns, 12);
  }
}
