import type { Response } from '../../../shared/api/contract';
import { outputsNamed, sameDevice } from '../../../shared/model/rigs/devices';
import type { Rig } from '../../../shared/model/rigs/rig';
import type { Player } from '../../audio/player';

/** Finds out whether the rig's card can be used now. It plays nothing, and disturbs no open card. */
export async function cardPresence(rig: Rig, player: Player): Promise<Response<'rig.presence'>> {
  const cardNumber = player.cardNumberOf(rig.device) ?? null;
  // An open card reports its own failure.
  if (player.openDevice && sameDevice(player.openDevice, rig.device)) return { state: 'present', cardNumber };
  const devices = await player.devices().catch(() => []);
  const count = outputsNamed(devices, rig.device).length;
  // A card that is plugged in again may take another place in the list.
  if (count < 2 && cardNumber !== null) await player.pickCard(rig.device, undefined);
  if (count < 2) return { state: count === 0 ? 'missing' : 'present', cardNumber: null };
  return { state: cardNumber === null ? 'ambiguous' : 'present', cardNumber };
}
