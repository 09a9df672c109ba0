import type { CqlType } from '@cql-explain/values';
import type { Index } from '../../schema/index.ts';

type Configured = Pick<Index, 'options'>;
type SasiAnalyzer = 'none' | 'whole' | 'standard' | 'delimiter' | 'unknown';

const SASI_ANALYZERS: ReadonlyMap<string, SasiAnalyzer> = new Map([
  ['org.apache.cassandra.index.sasi.analyzer.NoOpAnalyzer', 'none'],
  ['org.apache.cassandra.index.sasi.analyzer.NonTokenizingAnalyzer', 'whole'],
  ['org.apache.cassandra.index.sasi.analyzer.StandardAnalyzer', 'standard'],
  ['org.apache.cassandra.index.sasi.analyzer.DelimiterAnalyzer', 'delimiter'],
]);

/** Latin letters that are no base letter with a mark, so that decomposing does not fold them. */
const ASCII_FOLDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ß: 'ss',
    æ: 'ae',
    Æ: 'AE',
    œ: 'oe',
    Œ: 'OE',
    ø: 'o',
    Ø: 'O',
    đ: 'd',
    Đ: 'D',
    ð: 'd',
    Ð: 'D',
    ł: 'l',
    Ł: 'L',
    þ: 'th',
    Þ: 'TH',
    ı: 'i',
  }),
);

const words = new Intl.Segmenter('en', { granularity: 'word' });

export function isText(type: CqlType): boolean {
  return type.kind === 'text' || type.kind === 'ascii';
}

function flag({ options }: Configured, name: string, fallback = false): boolean {
  const value = options.get(name);
  return value === undefined ? fallback : value.toLowerCase() === 'true';
}

export function sasiAnalyzer(index: Configured): SasiAnalyzer {
  const className = index.options.get('analyzer_class');
  if (!flag(index, 'analyzed', className !== undefined)) return 'none';
  if (className === undefined) return 'standard';
  return SASI_ANALYZERS.get(className) ?? 'unknown';
}

/** Whether `analyzeText` gives the same terms as the index. It knows no stemming and no stop words. */
export function isAnalysisKnown(index: Index): boolean {
  const analyzer = index.kind === 'sasi' ? sasiAnalyzer(index) : 'none';
  if (analyzer !== 'standard') return analyzer !== 'unknown';
  return !flag(index, 'tokenization_enable_stemming') && !flag(index, 'tokenization_skip_stop_words');
}

/** The terms under which an index files a text, which are also those that it looks up for one. */
export function analyzeText(index: Index, text: Buffer): Buffer[] {
  return termsOf(index, text.toString()).map((term) => Buffer.from(term));
}

function termsOf(index: Index, text: string): string[] {
  if (index.kind === 'sai') return [saiTerm(index, text)];
  switch (index.kind === 'sasi' ? sasiAnalyzer(index) : 'none') {
    case 'whole':
      return [
        (flag(index, 'case_sensitive', true) ? recase(index, '', text) : text.toLowerCase()).normalize(),
      ];
    case 'standard':
      return [...words.segment(text)]
        .filter((segment) => segment.isWordLike)
        .map(({ segment }) => recase(index, 'tokenization_', segment).normalize());
    case 'delimiter':
      return text.split(index.options.get('delimiter') ?? ',').filter((term) => term !== '');
    default:
      return [text];
  }
}

function recase(index: Index, optionPrefix: string, text: string): string {
  if (flag(index, `${optionPrefix}normalize_lowercase`)) return text.toLowerCase();
  return flag(index, `${optionPrefix}normalize_uppercase`) ? text.toUpperCase() : text;
}

export function saiChangesText(index: Index): boolean {
  return !flag(index, 'case_sensitive', true) || flag(index, 'normalize') || flag(index, 'ascii');
}

function saiTerm(index: Index, text: string): string {
  const cased = flag(index, 'case_sensitive', true) ? text : text.toLowerCase();
  const normalized = flag(index, 'normalize') ? cased.normalize() : cased;
  if (!flag(index, 'ascii')) return normalized;
  return normalized.replace(
    /\p{Script=Latin}/gu,
    (letter) => ASCII_FOLDS.get(letter) ?? letter.normalize('NFKD').replace(/\p{Mark}/gu, ''),
  );
}
