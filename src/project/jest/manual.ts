import { FLAGS, type Flag } from './flags.js';
import { KEYS, type Treatment } from './keys.js';

const LABELS: Record<Treatment, string> = {
  translated: 'Translated',
  harmless: 'Harmless',
  reported: 'Reported',
  blocks: 'Stays on Jest',
};

function table(heading: string, rows: Record<string, Flag>, spell: (name: string) => string): string {
  const lines = Object.entries(rows)
    .sort(([a], [b]) => a.localeCompare(b, 'en'))
    .map(([name, { short, treatment, text }]) => {
      const names = `\`${spell(name)}\`${short ? `, \`-${short}\`` : ''}`;
      return `| ${names} | ${LABELS[treatment]} | ${text} |`;
    });
  return [`## ${heading}s`, '', `| ${heading} | Treatment | Result |`, '| --- | --- | --- |', ...lines].join('\n');
}

/** The generated part of docs/jest-configuration.md. */
export function renderJestConfigTables(): string {
  return `${table('Key', KEYS, (name) => name)}\n\n${table('Flag', FLAGS, (name) => `--${name}`)}\n`;
}
