import { BAND_FIELDS, LIST_FIELDS } from '../../../shared/api/list-import';
import { FIELDS } from '../../../shared/model/stimuli/fields';
import { KINDS } from '../../../shared/model/stimuli/stimulus';
import { unitNamed, type Unit } from '../tables/quantity';

/** Returns a text in lower case, without spaces, accents or punctuation. */
export function normalizedKey(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The usual names of each field. One with a "?" has other meanings too, and counts only if its cells fit. */
const NAMES: Record<string, string> = {
  name: 'stimulusname stimname soundname ?stimulus ?stim ?id ?label',
  kind: 'stimulustype stimtype stimuluskind ?type ?signal ?sound ?stimulus ?waveform',
  path: 'filename filepath wav wavfile soundfile ?file ?sound',
  channel: '',
  frequencyHz: 'frequency freq tonefrequency ?f',
  phaseDeg: 'startphase ?phase',
  spectrum: 'noisetype noisecolor noisecolour',
  rateHz: 'rate f0 fo fundamental fundamentalfrequency clickrate repetitionrate reprate sweeprate',
  lowHz: 'f1 flow flo fmin lowfreq lowfrequency lowerfrequency minfreq loweredge lowcutoff lowercutoff ?low',
  highHz:
    'f2 fhigh fhi fmax highfreq highfrequency upperfrequency maxfreq upperedge highcutoff uppercutoff ?high',
  lowHarmonic: 'n1 nlow nmin lowestharmonic firstharmonic minharmonic',
  highHarmonic: 'n2 nhigh nmax highestharmonic lastharmonic maxharmonic',
  harmonics: 'harmonicrange harmonicnumbers',
  notchLowHz: 'notchlow',
  notchHighHz: 'notchhigh',
  edge: 'edges edgetype ?taper',
  taperOrder: 'm ?taper',
  edgeWidthHz: 'edgewidth',
  phasesOf: '?phasesof',
  curvature: 'c curv phasecurvature scalar',
  direction: 'sweepdirection ?dir ?sweep',
  fadeMs: 'fade',
  durationMs: 'duration durations dur ?length',
  rampMs: 'ramp rampduration rampdur ramptime risefall risefalltime risetime',
  levelDb: 'level levels lvl soundlevel presentationlevel ?intensity',
  levelUnit: 'levelunits ?unit ?units',
  ear: 'ears ?side',
  ildDb: 'ild',
  itdUs: 'itd',
  correlation: '?correlation iac ?rho',
  widthUs: 'clickduration clickdur pulsewidth pulseduration',
  omitHarmonics: 'omit omitted omittedharmonics missingharmonics',
  fresh: 'freshnoiseineachintervalofarun',
  k: '?k',
  d: '?d',
  amRateHz: 'amfrequency amfreq',
  amDepth: 'amindex',
  fmRateHz: 'fmfrequency fmfreq',
  fmDepthHz: 'fmdeviation frequencydeviation',
};

export interface Alias {
  field: string;
  /** True if the name has other meanings too, so that the cells must confirm it. */
  weak: boolean;
}
/** The fields that each name can mean, by its normalized key. */
export const ALIASES = new Map<string, Alias[]>();
for (const [field, label] of Object.entries(LIST_FIELDS)) {
  if (Object.hasOwn(BAND_FIELDS, field)) continue;
  const names = (NAMES[field] ?? '').split(' ').filter(Boolean);
  for (const name of [...names, field, label]) {
    const known = ALIASES.get(normalizedKey(name)) ?? [];
    if (known.some((alias) => alias.field === field)) continue;
    ALIASES.set(normalizedKey(name), [...known, { field, weak: name.startsWith('?') }]);
  }
}

/** The usual words for each choice, beside its own name and its wording in the window. */
const WORDS: Record<string, Record<string, string>> = {
  kind: {
    schroeder: 'schroder schroedercomplex schroederphase schr complex harmoniccomplex',
    'fm-sweep': 'fm sweep periodicfmsweep',
    tone: 'puretone sine sinusoid',
    click: 'clicks clicktrain',
    file: 'wav wavfile',
    mix: 'mixture',
  },
  edge: { hard: 'classic classical rectangular', 'power-law': 'tapered taper' },
  trajectory: { linear: 'lin', exponential: 'exp log logarithmic' },
  phaseRule: { random: 'rand rnd', alternating: 'alt' },
  spectrum: { 'equal-erb': 'erb' },
  carrier: { sine: 'sin', cosine: 'cos' },
  direction: {
    rising: 'up upward upwards rise ascending',
    falling: 'down downward downwards fall descending',
  },
  levelPer: { total: 'overall', component: 'percomponent harmonic', hertz: 'hz perhz spectrumlevel' },
  ear: {
    both: 'b lr diotic binaural bilateral',
    left: 'l le leftear as links',
    right: 'r re rightear ad rechts',
  },
  polarity: { inverted: 'invert reversed' },
};

/** Returns the fields of a chirp, a complex or a noise that a word such as "log chirp" or "random phase" names. */
export function soundNamed(word: string): Record<string, string | number> | undefined {
  const [, quality = '', noun] = /^(.+?)(chirp|phase|noise)(?:complex)?$/.exec(normalizedKey(word)) ?? [];
  const trajectory = noun === 'chirp' && choiceNamed('trajectory', quality);
  if (trajectory) return { kind: 'chirp', trajectory };
  const phaseRule = noun === 'phase' && choiceNamed('phaseRule', quality);
  if (phaseRule === 'random' || phaseRule === 'alternating') return { kind: 'schroeder', phaseRule };
  if (noun === 'noise' && quality === 'uncorrelated') return { kind: 'noise', correlation: 0 };
  return undefined;
}

/**
 * Returns the fields that a word in the kind column sets, if it implies more than the kind, as "pink noise"
 * does.
 */
export function impliedByKind(word: string): Record<string, string | number> | undefined {
  const signed = /^(positive|negative|plus|minus)?(?:schr|schroe?der)(plus|minus)?$/.exec(choiceKey(word));
  const sign = signed?.[1] ?? signed?.[2];
  if (sign) return { kind: 'schroeder', curvature: sign.startsWith('p') ? 1 : -1 };
  if (/^[-+−–]|[-+−–]$/.test(word)) return undefined;
  const key = normalizedKey(word).replace(/schroe?der|complex/g, '');
  const edge = choiceNamed('edge', key);
  if (edge) return { kind: 'schroeder', edge };
  if (key === 'exponential') return { kind: 'schroeder', trajectory: key };
  const sound = soundNamed(key);
  if (sound) return sound;
  const spectrum = key.endsWith('noise') && choiceNamed('spectrum', key.slice(0, -5));
  return spectrum ? { kind: 'noise', spectrum } : undefined;
}

/** Returns the values that a field can have, or none if it is not a choice. */
export function choicesFor(field: string): string[] {
  return field === 'kind' ? KINDS : Object.keys(FIELDS[field]?.choices ?? {});
}

const CHOICES = new Map<string, string>();
for (const field of Object.keys(LIST_FIELDS)) {
  for (const choice of choicesFor(field)) {
    const words = [
      choice,
      FIELDS[field]?.choices?.[choice] ?? '',
      ...(WORDS[field]?.[choice] ?? '').split(' '),
    ];
    for (const word of words) if (word) CHOICES.set(`${field} ${choiceKey(word)}`, choice);
  }
}

/** Like `normalizedKey`, but keeps the signs that carry meaning, as in n(n+1) and "Schroeder+". */
function choiceKey(word: string): string {
  return normalizedKey(
    word.replace(/^\+|\+(?=\s*(\d|\)?$))/, 'plus').replace(/^[-−–]|[-−–](?=\s*(\d|\)?$))/, 'minus'),
  );
}

/** Returns the choice of this field that a word names, or undefined if it names none. */
export function choiceNamed(field: string, word: string): string | undefined {
  const bare = field === 'ear' ? word.replace(/\b(only|mono|monaural(ly)?|ears?|side)\b/gi, '') : word;
  return CHOICES.get(`${field} ${choiceKey(bare)}`);
}

/** Returns 1 or −1 for a word such as "positive", "m+" or "-1", and undefined for any other. */
export function signNamed(word: string): 1 | -1 | undefined {
  if (/^(pos(itive)?|plus|[a-z]*\+|\+?1)$/i.test(word)) return 1;
  return /^(neg(ative)?|minus|[a-z]+[-−]|[-−]1)$/i.test(word) ? -1 : undefined;
}

/** Returns true or false for a word such as "yes" or "off", and undefined for any other. */
export function flagNamed(word: string): boolean | undefined {
  if (/^(true|yes|y|t|on|1|1\.0|wahr|vrai|ja)\.?$/i.test(word)) return true;
  return /^(false|no|n|f|off|0|0\.0|falsch|faux|nein)\.?$/i.test(word) ? false : undefined;
}

export function isNumeric(field: string): boolean {
  const isHarmonic = field === 'lowHarmonic' || field === 'highHarmonic';
  return FIELDS[field]?.type === 'number' || isHarmonic || Object.hasOwn(BAND_FIELDS, field);
}

/** The one unit of a modulation depth besides a plain fraction. */
export const PERCENT: Unit = { name: '%', dimension: 'fraction', size: 0.01 };

/** Returns the unit that a field is stored in, if it has one. */
export function ownUnit(field: string): Unit | undefined {
  return unitNamed(FIELDS[field]?.unit ?? (field.endsWith('Hz') ? 'Hz' : ''));
}

/** True if a field can be given in this unit. Only `levelDb` accepts a unit with a reference, such as dB SPL. */
export function unitFits(field: string, unit: Unit): boolean {
  const isReference = unit.dimension === 'level' && unit.name !== 'dB';
  return unit.dimension === ownUnit(field)?.dimension && (!isReference || field === 'levelDb');
}
