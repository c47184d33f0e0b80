const NAME_START =
  'A-Z_a-z\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u200c-\\u200d\\u2070-\\u218f' +
  '\\u2c00-\\u2fef\\u3001-\\ud7ff\\uf900-\\ufdcf\\ufdf0-\\ufffd\\u{10000}-\\u{effff}';
const NAME_PART = `\\u0300-\\u036f${NAME_START}\\d.\\xb7\\u203f\\u2040-`;

const LOCAL_NAME = new RegExp(`^[${NAME_START}][${NAME_PART}]*$`, 'u');
const NEEDS_ESCAPE = new RegExp(`^[^${NAME_START}]|[^${NAME_PART}]|_(?=x[\\dA-F]{4})`, 'gu');
const NAME_ESCAPE = /_x([\dA-F]{4}|00(?:0[\dA-F]|10)[\dA-F]{4})_/g;
const FORBIDDEN = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
const NOT_WHITESPACE = /[^ \t\r\n]/;

/** Whether it can name an element or an attribute, with no prefix. */
export function isLocalName(name: string): boolean {
  return LOCAL_NAME.test(name);
}

/** Makes a name of any key, as .NET's `XmlConvert` does: `unit price` becomes `unit_x0020_price`. */
export function escapeName(key: string): string {
  return key.replace(NEEDS_ESCAPE, (character) => `_x${hexOf(character, character.length * 4)}_`);
}

export function unescapeName(name: string): string {
  return name.replace(NAME_ESCAPE, (_, hex: string) => String.fromCodePoint(parseInt(hex, 16)));
}

/** Says which character of the text XML 1.0 forbids, even as a reference, if there is one. */
export function describeForbidden(text: string): string | undefined {
  const character = FORBIDDEN.exec(text)?.[0];
  return character && `the character U+${hexOf(character, 4)} is not allowed in XML`;
}

/** XML's whitespace is narrower than JavaScript's: a no-break space is text. */
export function isWhitespace(text: string): boolean {
  return !NOT_WHITESPACE.test(text);
}

function hexOf(character: string, digits: number): string {
  return (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(digits, '0');
}
