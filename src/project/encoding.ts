import { isUtf8 } from 'node:buffer';

export type Encoding = 'utf8' | 'latin1';

/** Bytes that are no UTF-8 are read one to a character, which writes them back unchanged whatever their code page. */
export function decode(bytes: Buffer): { text: string; encoding: Encoding } {
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  return { text: bytes.toString(encoding), encoding };
}

/** Names an encoding that Node cannot load source from, given the text as `decode` gave it. */
export function unreadableEncoding(text: string): string | undefined {
  const start = text.slice(0, 4);
  if (start === '\xff\xfe\0\0' || start === '\0\0\xfe\xff') return 'UTF-32';
  return /^(\xff\xfe|\xfe\xff)/.test(start) || start.includes('\0') ? 'UTF-16' : undefined;
}
