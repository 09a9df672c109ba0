/** Rounds to `precision` digits after the point, or to that many in all where it takes an exponent. */
export function floatText(value: number, precision: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  const magnitude = Math.trunc(Math.log10(Math.abs(value)));
  const plain = magnitude >= -4 && magnitude < precision;
  return general(value, Math.max(1, plain ? precision + magnitude + 1 : precision));
}

/** C's `%g`. */
function general(value: number, significant: number): string {
  const [mantissa = '', power] = rounded(Math.abs(value), significant).split('e');
  const digits = mantissa.replace('.', '').replace(/(?<=.)0+$/, '');
  const exponent = Number(power);
  const sign = value < 0 ? '-' : '';
  if (exponent < -4 || exponent >= significant) {
    const scale = `${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
    return `${sign}${withPoint(digits, 1)}e${scale}`;
  }
  return sign + withPoint('0'.repeat(Math.max(0, -exponent)) + digits, Math.max(0, exponent) + 1);
}

function withPoint(digits: string, whole: number): string {
  return digits.length > whole
    ? `${digits.slice(0, whole)}.${digits.slice(whole)}`
    : digits.padEnd(whole, '0');
}

/** An exact half goes to the even digit, where JavaScript would round it up. */
function rounded(value: number, significant: number): string {
  const [exact = '', power] = value.toExponential(100).split('e');
  const isEvenTie = /^[02468]\.?50*$/.test(exact.slice(significant === 1 ? 0 : significant));
  return isEvenTie ? `${exact.slice(0, significant + 1)}e${power}` : value.toExponential(significant - 1);
}
