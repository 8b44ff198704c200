import { describe, expect, it } from 'vitest';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';

describe.skipIf(!hasVirtualCard)('the calibration tone', () => {
  const lab = onVirtualCard();

  it('is played with the longest buffer, whatever the rig has for auditioning', async () => {
    const { call, services } = await lab.start({ sampleRateHz: 48_000, bufferMs: 12 });
    const recorder = await lab.card.record();
    const signal = { ear: 'left', frequencyHz: 1000, levelDbFs: -50, headphonesOff: true };
    const playing = call('calibration.tone', signal);
    await recorder.hearsSound();
    const latencyMs = services.player.cardInfo?.latencyMs;
    await call('sound.stop');
    await playing;
    expect(latencyMs).toBeGreaterThan(40);
  });
});
