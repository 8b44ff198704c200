export interface CommandInfo {
  label: string;
  /** With Ctrl, or Cmd on macOS. */
  key?: string;
}

const TABLE = {
  new: { label: 'New…', key: 'N' },
  open: { label: 'Open…', key: 'O' },
  save: { label: 'Save', key: 'S' },
  saveAs: { label: 'Save As…', key: 'Shift+S' },
  pack: { label: 'Pack for Another PC…' },
  packDesign: { label: 'Pack the Design Alone…' },
  importList: { label: 'Import Stimulus List…', key: 'I' },
  exportList: { label: 'Export Stimulus List…' },
  exportWav: { label: 'Export WAV…', key: 'E' },
  scripts: { label: 'Play from a Script…' },
  undo: { label: 'Undo', key: 'Z' },
  redo: { label: 'Redo', key: 'Shift+Z' },
  play: { label: 'Play (Space)' },
  stop: { label: 'Stop (Esc)' },
  copyDiagnostics: { label: 'Copy diagnostics' },
  quit: { label: 'Quit' },
} satisfies Record<string, CommandInfo>;

export type Command = keyof typeof TABLE;

/** What the native menus, the page's menu and the keyboard all offer. */
export const COMMANDS: Record<Command, CommandInfo> = TABLE;

export const DIAGNOSTICS_COPIED = {
  message: 'The diagnostics are on the clipboard.',
  detail:
    'Paste them into your report. They give the versions, the sound cards and the last errors, and nothing about a participant or a session.',
};

export const FILE_MENU: Command[][] = [
  ['new', 'open'],
  ['save', 'saveAs', 'pack', 'packDesign'],
  ['importList', 'exportList', 'exportWav'],
  ['scripts'],
];
