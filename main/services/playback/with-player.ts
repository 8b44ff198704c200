import type { Rig } from '../../../shared/model/rigs/rig';
import { Player } from '../../audio/player';
import type { InstallPaths } from '../environment';

/** Where the sounds of one command go. */
export interface OutputChoice {
  paths: InstallPaths;
  rig: Rig | null;
  /** Which of several cards with the rig's name to use, counted from 1. */
  cardNumber?: number;
}

/** Calls `use` with a player of its own, and closes the sound card afterwards, also after an error. */
export async function withPlayer<T>(
  { paths, rig, cardNumber }: OutputChoice,
  use: (player: Player) => Promise<T>,
): Promise<T> {
  const player = new Player(paths);
  try {
    if (rig) await player.pickCard(rig.device, cardNumber);
    return await use(player);
  } finally {
    await player.close();
  }
}
