// The engine's advice names commands and their options. A person on the page has neither.

import { session } from "./api.js";
import { t } from "./i18n.js";

// A group has no bench file, and cannot change an experiment's instruments.
const owners = (advice) => (session.role === "owner" ? advice : "");
const instead = () => ({
  "--accuracy": owners(t("The manual's accuracy can be given before a run: under More settings, or as accuracy in a bench file.")),
  "--frequency": owners(t("Give it as frequency in a bench file.")),
  "--independent": t("For a course's formulas, open “Calculate another way”, below."),
  "--mc": t("The Formula calculator can check this by Monte Carlo."),
  "--plot": t("Look at the residuals, under the fit."),
  "--resume": t("Start a new sweep to get every point."),
  "mesurage exclude": t("If you know what went wrong, exclude it at the foot of the page."),
});

/** Each sentence or aside that names an option gives way to the page's own advice. */
export function withoutCommands(message) {
  const advice = Object.entries(instead()).filter(([option]) => message.includes(option));
  if (!advice.length) return message;
  const names = (text) => advice.some(([option]) => text.includes(option));
  const sentences = message.replace(/ \([^()]*\)/g, (aside) => (names(aside) ? "" : aside)).split(/(?<=\.) (?=\p{Lu})/u);
  const kept = sentences.filter((sentence) => !names(sentence));
  // If all of it would go, the fact that it states matters more than its wording.
  return kept.length ? [...kept, ...advice.map(([, words]) => words)].join(" ").trim() : message;
}

/** In the working, where an option is only mentioned. */
export const withoutOptions = (text) => text.replace("--independent", t("“Course formulas”"));
