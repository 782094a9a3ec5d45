// The syntax of PostgreSQL's datetime templates: 'FMMonth DDth, YYYY "at" HH24:MI'.

/** Where one keyword begins another, the longer comes first. */
const KEYWORDS = [
  ...['A.D.', 'A.M.', 'AD', 'AM', 'B.C.', 'BC', 'CC', 'DAY', 'DDD', 'DD', 'DY', 'D'],
  ...['FF1', 'FF2', 'FF3', 'FF4', 'FF5', 'FF6', 'FX', 'HH24', 'HH12', 'HH'],
  ...['IDDD', 'ID', 'IW', 'IYYY', 'IYY', 'IY', 'I', 'J', 'MI', 'MM', 'MONTH', 'MON', 'MS', 'OF', 'P.M.', 'PM'],
  ...['Q', 'RM', 'SSSSS', 'SSSS', 'SS', 'TZH', 'TZM', 'TZ', 'US', 'WW', 'W', 'Y,YYY', 'YYYY', 'YYY', 'YY', 'Y'],
] as const;

export type Keyword = (typeof KEYWORDS)[number];

export interface TemplateField {
  readonly kind: 'field';
  readonly keyword: Keyword;
  /** As it was written: a name is printed in the case of its keyword. */
  readonly spelling: string;
  /** FM drops padding of any kind, TM that of names. */
  readonly prefix: 'FM' | 'TM' | undefined;
  readonly ordinal: 'TH' | 'th' | undefined;
}

/** One character. In parsing, a separator stands for any other, and text for any character. */
export interface TemplateCharacter {
  readonly kind: 'separator' | 'text';
  readonly text: string;
}

export type TemplateToken = TemplateField | TemplateCharacter;

export const ROMAN_MONTHS = ['I', 'II', 'III', 'IV', 'V', 'VI', 'VII', 'VIII', 'IX', 'X', 'XI', 'XII'];

const CAPITALIZED: Partial<Record<Keyword, string>> = { DAY: 'Day', DY: 'Dy', MONTH: 'Month', MON: 'Mon' };
const SPELLINGS = KEYWORDS.flatMap((keyword) => [keyword, CAPITALIZED[keyword] ?? keyword, keyword.toLowerCase()]);
const KEYWORD = [...new Set(SPELLINGS)].join('|').replaceAll('.', '\\.');
const TOKEN = new RegExp(`(FM|fm|TM|tm)?(?:(${KEYWORD})(TH|th|SP)?|"((?:\\\\.|[^"])*)"?|\\\\(")|(.)|$)`, 'gsu');

export const isSeparator = (character: string): boolean => /[\s!-/:-@[-`{-~]/.test(character);

export function tokenizeTemplate(template: string): TemplateToken[] {
  return [...template.matchAll(TOKEN)].flatMap(
    ([, prefix, spelling, suffix, quoted, quote, other]): TemplateToken[] => {
      if (quoted !== undefined) return [...quoted.replace(/\\(.)/gsu, '$1')].map((text) => ({ kind: 'text', text }));
      if (spelling === undefined) {
        const text = quote ?? other;
        return text === undefined ? [] : [{ kind: isSeparator(text) ? 'separator' : 'text', text }];
      }
      const field: TemplateField = {
        kind: 'field',
        keyword: spelling.toUpperCase() as Keyword,
        spelling,
        prefix: prefix?.toUpperCase() as TemplateField['prefix'],
        ordinal: suffix === 'TH' || suffix === 'th' ? suffix : undefined,
      };
      return [field];
    },
  );
}
