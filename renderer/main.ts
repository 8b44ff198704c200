import './no-eval';
import './style.css';
import { mount } from 'svelte';
import { messageOf } from '../shared/util/refusal';
import { call, connect } from './api';
import Listener from './listener/Listener.svelte';
import { reportPageError, watchPageErrors } from './page-errors';
import App from './shell/App.svelte';
import { app } from './state/app.svelte';
import { editor } from './state/editor.svelte';

try {
  await connect();
  watchPageErrors();
  if (location.hash === '#listener') {
    mount(Listener, { target: document.body });
  } else {
    const startup = await call('app.start', null);
    app.start(startup);
    editor.load(startup.document);
    mount(App, { target: document.body });
  }
} catch (error) {
  document.body.textContent = `Sweepbench cannot start: ${messageOf(error)}`;
  await reportPageError(error, true);
}
