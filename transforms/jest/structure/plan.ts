/** Edits that are made once it is certain that a declaration goes native. */
export type Rewrite = () => void;

/** The edits that make something plain node:test, or the reason why that would not behave the same. */
export type Plan = Rewrite | string;

export const AS_IT_IS: Rewrite = () => {};

/** The first reason, or else all the edits. */
export function allOf(...plans: (Plan | undefined)[]): Plan {
  const reason = plans.find((plan) => typeof plan === 'string');
  return reason ?? (() => plans.forEach((plan) => (plan as Rewrite | undefined)?.()));
}
