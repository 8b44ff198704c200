import { call } from '../api';
import { app, showInfo } from '../state/app.svelte';
import { editor } from '../state/editor.svelte';

/**
 * Gives an untouched template the rig's sample rate, and tells the user. It leaves alone a session that was
 * edited or saved, and one that cannot be made at that rate; the banner then offers the change.
 */
export async function followRigRate(sampleRateHz: number): Promise<void> {
  const { session } = editor;
  if (!editor.isUntouched || session.sampleRateHz === sampleRateHz) return;
  const atRigRate = { ...session, sampleRateHz };
  const canBeMade = await call('document.canBeMade', { session: atRigRate });
  // The user may have edited the session, or chosen another rig, in the meantime.
  const isSameSession = editor.session === session && editor.isUntouched;
  const isSameRate = app.rigState.rig?.sampleRateHz === sampleRateHz;
  if (!canBeMade || !isSameSession || !isSameRate) return;
  editor.replaceUntouched(atRigRate);
  showInfo(
    `“${editor.info.title}” now uses the rig’s sample rate, ${sampleRateHz / 1000} kHz, instead of ` +
      `${session.sampleRateHz / 1000} kHz.`,
  );
}
