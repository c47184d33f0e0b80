/** A number in digits, because `xs:decimal` and `xs:integer` allow no exponent. `xs:double` spells the rest. */
export function numberText(value: number): string {
  const text = String(value);
  if (!Number.isFinite(value)) return text.replace('Infinity', 'INF');
  if (!text.includes('e')) return text;
  const [mantissa = '', exponent] = text.split('e');
  const digits = mantissa.replace(/\D/g, '');
  const power = Number(exponent);
  const size = power < 0 ? `0.${'0'.repeat(-power - 1)}${digits}` : digits.padEnd(power + 1, '0');
  return value < 0 ? `-${size}` : size;
}
