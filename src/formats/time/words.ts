// The words that may stand in a date or a time. Any other may change its meaning, and so makes it unreadable.

export const plain = (word: string): string => word.normalize('NFKD').replace(/\P{L}/gu, '').toLowerCase();

const FILLERS = `t at on of the st nd rd th um am den uhr a le er de del las la as alle ore il om u uur o r godz kl klo h hs hrs
  г года в р ч 年 月 日 号 년 월 일 ngày lúc`;
const WEEKDAY_LANGUAGES = 'en it de fr es pt nl pl sv da nb fi cs sk hu ro tr el ru uk zh zh-TW ja ko id'.split(' ');

const fillers = new Set(FILLERS.split(/\s+/).map(plain));
let weekdays: Set<string> | undefined;

function weekdayNames(): Set<string> {
  const names = new Set(['tues', 'thur', 'thurs']);
  for (const language of WEEKDAY_LANGUAGES) {
    for (const weekday of ['long', 'short'] as const) {
      const format = new Intl.DateTimeFormat(language, { weekday, timeZone: 'UTC' });
      for (let day = 0; day < 7; day++) for (const word of wordsIn(format.format(day * 864e5))) names.add(plain(word));
    }
  }
  return names;
}

/** Chinese and Korean write no space after the sign for a day. */
export const wordsIn = (text: string): string[] => text.match(/^日|(?<=\d)[日일]|[\p{L}\p{M}]+/gu) ?? [];

/** Whether a word adds nothing to a date: "at", "de", 年, or a weekday. */
export const isIdleWord = (word: string): boolean =>
  fillers.has(plain(word)) || (weekdays ??= weekdayNames()).has(plain(word));

const HALVES: [RegExp, string][] = [
  [/上午|凌晨|早上|清晨|午前|오전|π\.?\s?μ\.?|(?<!\p{L})(ص|ÖÖ|vorm\.?)(?!\p{L})/iu, 'am'],
  [/下午|中午|傍晚|晚上|午後|오후|μ\.?\s?μ\.?|(?<!\p{L})(م|ÖS|nachm\.?)(?!\p{L})/iu, 'pm'],
  [/(?<!\p{L})AM(?= ?\d\d?:)/u, 'am'],
  [/(?<!\p{L})PM(?= ?\d\d?:)/u, 'pm'],
];

/** Rewrites a time with another language's word for the half of the day, wherever that stands, with am or pm. */
export function withEnglishHalf(text: string): string {
  const [word, half] = HALVES.find(([pattern]) => pattern.test(text)) ?? [];
  return word ? text.replace(word, ' ').replace(/\d\d?:\d\d(:\d\d([.,]\d+)?)?/, `$& ${half}`) : text;
}
