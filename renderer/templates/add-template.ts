import { withTemplateAdded } from '../../shared/model/add-template';
import { call } from '../api';
import { experimentEditor } from '../experiments/experiment-editor.svelte';
import { app, showInfo } from '../state/app.svelte';
import { editor } from '../state/editor.svelte';

/** Adds a template's stimuli and experiments to the open session, as one step that Undo takes back. */
export async function addTemplate(id: string): Promise<void> {
  editor.requireUnlocked();
  const { generation } = editor;
  const template = await call('document.bringTemplate', { template: id });
  if (generation !== editor.generation) return;
  const firstIndex = editor.session.experiments.length;
  editor.edit(withTemplateAdded(editor.session, template));
  experimentEditor.index = firstIndex;
  app.screen = 'Experiments';
  const names = editor.session.experiments.slice(firstIndex).map(({ name }) => `“${name}”`);
  const aboutStudy = template.study ? ' The template’s visits and forms were left out.' : '';
  showInfo(`Added ${names.join(', ')}, with the stimuli.${aboutStudy}`);
}
