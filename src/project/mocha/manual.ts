import { OPTIONS, type Treatment } from './options.js';

const LABELS: Record<Treatment, string> = { translated: 'Translated', harmless: 'Harmless', reported: 'Reported' };

/** The generated part of docs/mocha-configuration.md. */
export function renderMochaConfigTable(): string {
  const rows = Object.entries(OPTIONS)
    .sort(([a], [b]) => a.localeCompare(b, 'en'))
    .map(([name, { aliases = [], treatment, text }]) => {
      const names = [name, ...aliases].map((each) => `\`${each.length === 1 ? '-' : ''}${each}\``).join(', ');
      return `| ${names} | ${LABELS[treatment]} | ${text} |`;
    });
  return ['| Option | Treatment | Result |', '| --- | --- | --- |', ...rows, ''].join('\n');
}
