const NONE = '–';
type Maybe = number | null | undefined;

export const WEEKDAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'];

const numberFormats: Intl.NumberFormat[] = [];

export function formatNumber(value: Maybe, decimals = 0): string {
  numberFormats[decimals] ??= new Intl.NumberFormat('en-US', {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  return value == null || Number.isNaN(value) ? NONE : numberFormats[decimals].format(value);
}

/** `1 trip`, `1,200 trips`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(count)} ${count === 1 ? noun : plural}`;
}

/** Never rounds a part up to the whole, or down to nothing. */
export function formatShare(share: Maybe, decimals = 0): string {
  if (share == null || Number.isNaN(share)) return NONE;
  const step = 10 ** -decimals;
  if (share > 0 && share * 100 < step / 2) return `<${formatNumber(step, decimals)}%`;
  return `${formatNumber(share < 1 ? Math.min(share * 100, 100 - step) : share * 100, decimals)}%`;
}

export function formatLength(lengthM: Maybe): string {
  if (lengthM == null) return NONE;
  return lengthM < 999.5 ? `${formatNumber(lengthM)} m` : `${formatNumber(lengthM / 1000, lengthM < 1e5 ? 1 : 0)} km`;
}

export function formatDuration(durationS: Maybe): string {
  if (durationS == null) return NONE;
  if (durationS < 120) return `${formatNumber(durationS, durationS < 10 && durationS % 1 !== 0 ? 1 : 0)} s`;
  const minutes = Math.round(durationS / 60);
  if (minutes < 60) return `${minutes} min`;
  return `${formatNumber(Math.floor(minutes / 60))} h${minutes % 60 === 0 ? '' : ` ${minutes % 60} min`}`;
}

export function formatHour(hour: number): string {
  return `${String(hour).padStart(2, '0')}:00`;
}

const TIME_STYLES = {
  full: { day: 'numeric', month: 'short', year: 'numeric', hour: '2-digit', minute: '2-digit' },
  weekday: { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric', hour: '2-digit', minute: '2-digit' },
  clock: { hour: '2-digit', minute: '2-digit', second: '2-digit' },
} as const;
const timeFormats = new Map<string, Intl.DateTimeFormat>();

export function formatTime(at: Maybe, timeZone: string, style: keyof typeof TIME_STYLES = 'full'): string {
  const key = `${timeZone} ${style}`;
  if (!timeFormats.has(key))
    timeFormats.set(key, new Intl.DateTimeFormat('en-GB', { ...TIME_STYLES[style], timeZone }));
  return at == null ? NONE : timeFormats.get(key)!.format(at);
}

export function capital(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
