// What a user reaches with the keyboard alone.
import type { Page } from '@playwright/test';
import { rigOf } from '../support/project';
import { expect, test } from './fixtures';
import { button, field, menu, settled } from './window';

async function press(page: Page, ...keys: string[]) {
  for (const key of keys) await page.keyboard.press(key);
}

async function openTemplate(page: Page, title: string) {
  await menu(page, 'File', 'New…');
  await page.keyboard.type(title);
  await press(page, 'Enter');
  await expect(page).toHaveTitle(new RegExp(title));
  await settled(page);
}

test('F6 reaches the participant, and Enter goes on to Start without pressing it', async ({ open }) => {
  const { page } = await open({ rig: rigOf() });
  await openTemplate(page, 'A weighted staircase');
  await expect(page.getByText('its levels are right only at 1000 Hz')).toBeVisible();
  await press(page, 'Shift+F6', 'Shift+F6');
  await expect(field(page, 'Participant')).toBeFocused();
  await page.keyboard.type('P03');
  await press(page, 'Enter');
  await expect(button(page, 'Start the run')).toBeFocused();
  await expect(page.getByRole('dialog')).toHaveCount(0);
  await press(page, 'F6', 'F6', 'F6');
  await expect(button(page, 'Add')).toBeFocused();
});

test('the arrows and Space answer a matrix sentence, and Enter does not abort the run', async ({ open }) => {
  const window = await open();
  const { page } = window;
  await openTemplate(page, 'Matrix sentence test');
  const listener = await window.openedBy(() => button(page, 'Try it myself').click());
  await listener.locator('[data-phase=ready]').waitFor();
  await press(listener, 'Space');
  await listener.locator('[data-phase=answer]').waitFor();
  await press(listener, 'ArrowDown', 'ArrowDown', 'Space', 'ArrowRight', 'ArrowUp', 'Space');
  await expect(listener.locator('[aria-pressed=true]')).toHaveText(['David', 'brings']);
  for (let i = 0; i < 3; i++) await press(listener, 'ArrowRight', 'Enter');
  // On another word, Enter corrects the answer and does not send it.
  await press(listener, 'ArrowDown', 'Enter');
  await expect(listener.locator('[aria-pressed=true]').last()).toHaveText('bottles');

  await button(page, 'Abort').click();
  await window.decline('Abort the run?');
  await expect(button(page, 'Leave for later')).toBeVisible();

  // A Stop that has the focus must not take the Space of the next page.
  await button(listener, 'Stop (Esc)').focus();
  await press(listener, 'Escape');
  await button(page, 'Resume').click();
  await listener.getByRole('button', { name: /Space/ }).waitFor();
  await press(listener, 'Space');
  await listener.locator('[data-phase=playing]').waitFor();
});

test('the focus follows a step that is moved, and an arrow adds nothing to a comparison', async ({
  open,
}) => {
  const { page } = await open();
  await openTemplate(page, 'A study in two visits');
  await button(page, 'Design').click();
  await button(page, 'Move step 3 up').first().focus();
  await press(page, 'Enter', 'Enter');
  await expect(field(page, 'Text of step 1')).toHaveValue(/^Take a break/);
  await expect(button(page, 'Move step 1 down').first()).toBeFocused();

  await press(page, 'Alt+2');
  await settled(page);
  const rows = page.getByRole('button', { name: /^Listen/ });
  const rowCount = await rows.count();
  await field(page, 'Add a row').focus();
  await press(page, 'ArrowDown', 'Escape');
  await settled(page);
  await expect(rows).toHaveCount(rowCount);
});
