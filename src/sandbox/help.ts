// `help`, `db.help()` and `db.orders.find.help()`. Each is a function that also prints as its text when not called.
import { inspect } from "node:util";
import { classHelpText, methodHelpText } from "../protocol/methods/help-text.ts";

export interface HelpTopic {
  (): HelpTopic;
}

function topic(text: () => string): HelpTopic {
  const help: HelpTopic = () => help;
  return Object.defineProperties(help, { [inspect.custom]: { value: text }, toString: { value: text } });
}

export function classHelp(className: string): HelpTopic {
  return topic(() => classHelpText(className));
}

export function methodHelp(className: string, method: string): HelpTopic {
  return topic(() => methodHelpText(className, method));
}
