import { rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { post } from '../support/scripts';
import { bursts } from '../support/signal';
import { expect, test } from './fixtures';
import { button, menu } from './window';

test('the window allows a script, shows that it is in control, and stops it', async ({
  open,
  plugIn,
}, info) => {
  const card = await plugIn([{ name: 'lab' }]);
  const session = writeJson(scratch(), 's.sweepbench', sessionOf([tone({ durationMs: 30_000 })]));
  const window = await open({ session, env: card.env, rig: rigOf() });
  const { page } = window;
  await menu(page, 'File', 'Play from a Script…');
  await button(page, 'Allow scripts').click();
  await button(page, 'Copy the address').click();
  await expect(button(page, 'Copied')).toBeVisible();
  const address = await window.readClipboard();
  const listener = await window.openedBy(() => button(page, 'Listener’s window').click());
  await page.screenshot({ path: info.outputPath('dialog.png') });
  await button(page, 'Close').click();

  await post(address, 'start', { name: '<b>Own</b> rule', participant: 'P1' });
  await expect(page.getByText('The script “<b>Own</b> rule” is in control.')).toBeVisible();
  const recorder = await card.record();
  const playing = post(address, 'play', { stimuli: 'tone' });
  await recorder.hearsSound();
  // A dialog covers the bar with Stop, and a script can start a sound while one is open.
  await button(page, 'Scripts…').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Stop the sound' }).click();
  await button(page, 'Close').click();
  expect(await playing).toMatchObject({ status: 422, paused: true });
  const [left] = await recorder.stop(600);
  expect(left.length - bursts(left).at(-1).end).toBeGreaterThan(9600);
  await page.screenshot({ path: info.outputPath('paused.png') });
  await button(page, 'Resume').click();
  await expect(page.getByText('Waiting for the script')).toBeVisible();

  const asking = post(address, 'play', {
    stimuli: [tone({ durationMs: 100 }), null],
    ask: { text: 'Which?', buttons: ['First', 'Second'] },
  });
  await listener.locator('[data-phase=answer]').waitFor();
  await listener.screenshot({ path: info.outputPath('question.png') });
  await button(listener, 'Second').click();
  expect(await asking).toMatchObject({ response: 2 });

  await button(page, 'Scripts…').click();
  await button(page, 'Stop the script and turn off').click();
  await expect(button(page, 'Allow scripts')).toBeVisible();
  await expect(post(address, 'stop')).rejects.toThrow('ECONNREFUSED');
  await button(page, 'Close').click();
  await button(page, 'Show the results').click();
  await expect(page.getByText('The script did not end its run.')).toBeVisible();
  await expect(page.getByRole('main')).not.toContainText('deleted');
  await expect(button(page, 'Resume the run')).toHaveCount(0);
  await button(page, 'Verify the sounds played').click();
  await expect(page.getByText(/Verified 2 trials/)).toBeVisible();
  await page.screenshot({ path: info.outputPath('results.png') });
});
