import { call } from '../api';
import { showInfo } from '../state/app.svelte';

let popup: Window | null = null;
let hasSaidThatItIsOpen = false;

/** Opens the listener's window, or brings it to the front if it is open already. */
export async function showListenerWindow(): Promise<void> {
  const url = await call('host.openListener', null);
  if (url === null) return;
  if (popup && !popup.closed) return popup.focus();
  // After a reload, this page has no hold on the window that it opened before.
  if (!popup && (await call('host.hasListener', null))) {
    if (!hasSaidThatItIsOpen) showInfo('The listener’s window is open already.');
    hasSaidThatItIsOpen = true;
    return;
  }
  popup = window.open(url, '_blank', 'popup,width=900,height=600');
  if (popup) {
    // The listener's page must not be able to reach this one.
    popup.opener = null;
  } else {
    showInfo('The browser blocked the listener’s window. Allow pop-ups here, or press “Listener’s window”.');
  }
}
