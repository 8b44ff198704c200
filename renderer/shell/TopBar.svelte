<script lang="ts">
  import { COMMANDS, FILE_MENU, type Command } from '../../shared/api/commands';
  import { baseName } from '../../shared/util/file-names';
  import Menu from '../controls/Menu.svelte';
  import type { MenuItem } from '../controls/menu-item';
  import SelectField from '../controls/SelectField.svelte';
  import { sampleRateChoices } from '../format';
  import { app, SCREENS } from '../state/app.svelte';
  import { showDialog } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { runCommand } from './commands';
  import NotesDialog from './NotesDialog.svelte';
  import { availableScreens } from './screens';
  import { stepSession } from './undo';

  const FOLDER_LENGTH = 36;
  const modifierKey = navigator.userAgent.includes('Mac') ? '⌘' : 'Ctrl+';

  function menuItem(command: Command): MenuItem {
    const { label, key } = COMMANDS[command];
    // A browser keeps Ctrl+N for itself.
    const hasShortcut = key && (key !== 'N' || app.startup.host === 'electron');
    return { label, keys: hasShortcut ? modifierKey + key : undefined, action: () => runCommand(command) };
  }

  /** Adds the folder if another recent file has the same name. A long path is cut at its start. */
  function recentLabel(path: string): string {
    const name = baseName(path);
    const hasNamesake = editor.info.recent.some((other) => other !== path && baseName(other) === name);
    if (!hasNamesake) return name;
    const folder = path.slice(0, -name.length - 1);
    return `${name}, in ${folder.length > FOLDER_LENGTH ? `…${folder.slice(-FOLDER_LENGTH)}` : folder}`;
  }

  const commandGroups = $derived(FILE_MENU.map((group) => group.map(menuItem)));
  const recent = $derived(
    editor.info.recent.map((path) => ({
      label: recentLabel(path),
      title: path,
      action: () => runCommand('open', path),
    })),
  );
</script>

<header>
  <Menu quiet label="File" groups={[...commandGroups, recent]} />
  <button
    class="quiet"
    data-uses-no-field
    disabled={!editor.canUndo}
    title="{modifierKey}Z"
    onclick={() => stepSession('undo')}
  >
    Undo
  </button>
  <button
    class="quiet"
    data-uses-no-field
    disabled={!editor.canRedo}
    title="{modifierKey}Shift+Z"
    onclick={() => stepSession('redo')}
  >
    Redo
  </button>
  <Menu quiet label="Help" groups={[[menuItem('copyDiagnostics')]]} />
  <nav aria-label="Screens" data-uses-no-field>
    {#each availableScreens() as screen (screen)}
      <button
        aria-current={app.screen === screen ? 'page' : undefined}
        title="Alt+{SCREENS.indexOf(screen) + 1}"
        onclick={() => (app.screen = screen)}
      >
        {screen}
      </button>
    {/each}
  </nav>
  <h1 class="grow clip" title={editor.info.path ?? 'Not saved yet'}>
    {editor.info.title}{#if editor.dirty}<span class="muted">&nbsp;• unsaved</span>{/if}
  </h1>
  {#if !editor.isLocked}
    <button class="quiet" onclick={() => showDialog(NotesDialog, {})}>Notes</button>
    <span class="muted rate" aria-hidden="true">Sample rate</span>
    <SelectField
      hideLabel
      label="Session sample rate"
      value={editor.session.sampleRateHz}
      choices={sampleRateChoices(editor.session.sampleRateHz)}
      onvalue={(sampleRateHz) => editor.edit({ ...editor.session, sampleRateHz })}
    />
  {/if}
</header>

<style>
  header {
    display: flex;
    flex: none;
    align-items: center;
    gap: 6px;
    height: 42px;
    padding-inline: 8px 12px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }
  nav {
    display: flex;
    align-self: stretch;
    margin-inline: 14px 16px;
  }
  nav button {
    padding-inline: 16px;
    border: 0;
    border-radius: 0;
    color: var(--muted);
    font-size: 14px;
    font-weight: 600;
    outline-offset: -3px;
  }
  nav [aria-current] {
    color: var(--accent);
    box-shadow: inset 0 -3px var(--accent);
  }
  h1 {
    font-size: 13px;
    text-align: right;
  }
  h1 span {
    font-weight: 400;
  }
  /* A narrow window needs the room for the session's title. */
  @media (width < 1200px) {
    .rate {
      display: none;
    }
    nav button {
      padding-inline: 10px;
    }
  }
</style>
