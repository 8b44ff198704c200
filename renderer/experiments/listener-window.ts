import { call } from '../api';
import { showInfo } from '../state/app.svelte';

let opened: Window | null = null;

export async function showListenerWindow(): Promise<void> {
  const url = await call('host.openListener', null);
  if (url === null) return;
  if (opened && !opened.closed) return opened.focus();
  opened = window.open(url, '_blank', 'popup,width=900,height=600');
  // The listener's page must have no handle on this one.
  if (opened) opened.opener = null;
  else {
    showInfo('The browser blocked the listener’s window. Allow pop-ups here, or press “Listener’s window”.');
  }
}
