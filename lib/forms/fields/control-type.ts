import type { ControlType } from '../../models/display.decorator.js';
import { dateOnlyType } from '../../models/types/date.type.js';
import type { ScalarName } from '../../models/types/scalar-type.js';
import type { FieldRules } from './field-rules.js';

const BY_TYPE: Partial<Record<ScalarName, ControlType>> = {
  number: 'number',
  int: 'number',
  bigint: 'number',
  decimal: 'number',
  boolean: 'checkbox',
  date: 'datetime-local',
  dateOnly: 'date',
  timeOnly: 'time',
  bytes: 'hidden',
};

const BY_RULE = Object.entries<ControlType>({
  isEmail: 'email',
  isUrl: 'url',
  isPhoneNumber: 'tel',
  isMobilePhone: 'tel',
  isDateString: 'date',
  isIso8601: 'date',
});

const NUMBER = /^-?(\d+|\d*\.\d+)(e[+-]?\d+)?$/i;
const TIME = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,3})?)?$/;
const isDay = (text: string): boolean => dateOnlyType.fromText(text, { timeZone: 'UTC' }) === text;

/** What each input keeps as it is. A browser empties it, changes it or refuses to post it for any other text. */
const KEEPS: Partial<Record<ControlType, (text: string) => boolean>> = {
  number: (text) => NUMBER.test(text),
  range: (text) => NUMBER.test(text),
  date: isDay,
  'datetime-local': (text) => isDay(text.slice(0, 10)) && text[10] === 'T' && TIME.test(text.slice(11)),
  time: (text) => TIME.test(text),
  month: (text) => isDay(`${text}-01`),
  week: (text) => /^\d{4}-W\d\d$/.test(text),
  color: (text) => /^#[\da-f]{6}$/.test(text),
  email: (text) => /^[!-~]([ -~]*[!-~])?$/.test(text),
  url: (text) => URL.canParse(text) && !/\s/.test(text),
};

/** The control for a property's type and rules, where neither `@Display` nor a list of choices says. */
export function usualControl(type: ScalarName, { isSecret, own }: FieldRules): ControlType {
  if (type !== 'string') return BY_TYPE[type] ?? 'text';
  return isSecret ? 'password' : (BY_RULE.find(([rule]) => own.has(rule))?.[1] ?? 'text');
}

/** The control itself, or a plainer one if it would lose this text. */
export function controlKeeping(text: string, control: ControlType): ControlType {
  if (text === '' || control === 'hidden') return control;
  if (/[\r\n]/.test(text)) return 'textarea';
  return KEEPS[control]?.(text) === false ? 'text' : control;
}
