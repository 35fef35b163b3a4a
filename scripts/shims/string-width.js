// For the help text, which is ASCII. The real package spends tens of milliseconds on Unicode tables.
export default (text) => text.length;
