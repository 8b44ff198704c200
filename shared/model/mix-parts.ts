// Experiments name a mix's part by its number, so they must follow when the parts are numbered anew.
import { Refusal } from '../util/refusal';
import { mapAddresses } from './addresses';
import { addressesOf, isPlaylist, type Experiment } from './experiment';
import { splitPartField } from './fields';
import type { Session } from './session';
import type { Mix } from './stimulus';
import type { Address } from './variables';

/** Returns the part of this mix that an address names, or undefined if it names none. */
function partAt(address: Address, mixName: string): ReturnType<typeof splitPartField> {
  return 'stimulus' in address && address.stimulus === mixName ? splitPartField(address.field) : undefined;
}

/** Returns the names of the experiments that vary or set a field of a mix's part: the field `key`, or else any. */
export function experimentsSettingPart(
  session: Session,
  mixName: string,
  index: number,
  key?: string,
): string[] {
  const isOfPart = (address: Address): boolean => {
    const part = partAt(address, mixName);
    return part?.index === index && (key === undefined || part.key === key);
  };
  return session.experiments.filter((each) => addressesOf(each).some(isOfPart)).map(({ name }) => name);
}

function withLaterPartsMovedUp(experiment: Experiment, mixName: string, removedIndex: number): Experiment {
  if (isPlaylist(experiment)) return experiment;
  const moved = <T extends Address>(address: T): T => {
    const part = partAt(address, mixName);
    // Parts are numbered from 1, so a part's index is the number of the one before it.
    return part && part.index > removedIndex
      ? { ...address, field: `parts.${part.index}.${part.key}` }
      : address;
  };
  return mapAddresses(experiment, moved);
}

/**
 * Removes a part of a mix. Experiments go on naming the same sounds as before. Throws a Refusal if one of them varies
 * or sets a field of that part.
 */
export function removePart(session: Session, mix: Mix, index: number): Session {
  const [user] = experimentsSettingPart(session, mix.name, index);
  if (user !== undefined) {
    throw new Refusal(`“${user}” varies or sets a field of part ${index + 1}. Change that experiment first.`);
  }
  const changed = { ...mix, parts: mix.parts.toSpliced(index, 1) };
  return {
    ...session,
    stimuli: session.stimuli.map((stimulus) => (stimulus.name === mix.name ? changed : stimulus)),
    experiments: session.experiments.map((each) => withLaterPartsMovedUp(each, mix.name, index)),
  };
}
