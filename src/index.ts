export type { ApplyOptions, PlanOptions, VerifyOptions } from './options.js';
export { Refusal } from './refusal.js';
export type { Finding, FindingKind, RefusalReport, Report, Share, Verification } from './report/shape.js';
export { apply, plan, recover, verify, type Plan } from './steps.js';
