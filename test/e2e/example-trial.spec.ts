import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { rigOf, scratch, sessionOf, tone, WORKED, writeJson } from '../support/project';
import { levelDbFs, trimmed } from '../support/signal';
import { expect, test } from './fixtures';
import { button, field, goTo } from './window';

test('an example trial plays at any value, is refused over the ceiling, and stops', async ({
  open,
  plugIn,
}) => {
  const card = await plugIn();
  const stimuli = [tone({ durationMs: 200, rampMs: 0 }), tone({ name: 'long', durationMs: 60_000 })];
  const session = writeJson(
    scratch(),
    'study.sweepbench',
    sessionOf(stimuli, { experiments: [WORKED.experiment] }),
  );
  const { page } = await open({ session, env: card.env, rig: rigOf() });
  const playing = page.getByRole('status').getByText(/^Playing/);
  await goTo(page, 'Experiments');

  await field(page, 'Example’s value').fill('47');
  await repeatAfterDropout(card, morePiecesThan(1), async () => {
    const recorder = await card.record();
    await button(page, 'Play example').click();
    await recorder.hearsSound();
    const [left] = await recorder.stop(800);
    expect(levelDbFs(trimmed(left)) + 100).toBeCloseTo(47, 1);
  });

  await field(page, 'Example’s value, between the limits').press('End');
  await expect(field(page, 'Example’s value')).toHaveValue('85');
  await field(page, 'Example’s value').fill('95');
  await button(page, 'Play example').click();
  await expect(page.getByRole('region', { name: 'Example trial' }).getByRole('alert')).toContainText(
    'ceiling',
  );

  await field(page, 'Example’s value').fill('50');
  await field(page, 'Reference').selectOption({ label: 'long' });
  for (const stop of [() => page.keyboard.press('Escape'), () => field(page, 'Gap').fill('50')]) {
    await button(page, 'Play example').click();
    await expect(playing).toBeVisible();
    await stop();
    await expect(playing).toHaveCount(0);
    await expect(page.getByRole('alert')).toHaveCount(0);
  }
});
