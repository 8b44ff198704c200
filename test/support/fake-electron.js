// Stands in for the `electron` module, keeping to what its documentation and source say of the parts that we use.
import { EventEmitter } from 'node:events';

/** Display number `index` of a row of monitors. */
export const fakeDisplay = (index, rest = {}) => ({
  id: 100 + index,
  label: ['Desk monitor', 'Projector', 'Booth monitor'][index],
  bounds: { x: 1920 * index, y: 0, width: 1920, height: 1080 },
  workAreaSize: { width: 1920, height: 1040 },
  ...rest,
});

/** Emits an event that can be prevented. Returns true if it was. */
export function emitPreventable(emitter, name) {
  let prevented = false;
  emitter.emit(name, { preventDefault: () => (prevented = true) });
  return prevented;
}

function windowClass(seen, afterReady) {
  /** As in Chromium, pages of one origin share their zoom unless a window isolates its own. */
  const originZoom = { level: 0 };
  return class BrowserWindow extends EventEmitter {
    sent = [];
    loads = 0;
    url = '';
    webContents = Object.assign(new EventEmitter(), {
      send: (_channel, message) => {
        if (this.closed) throw new TypeError('Object has been destroyed');
        this.sent.push(structuredClone(message));
        seen.emit('send', this, message);
      },
      isDestroyed: () => Boolean(this.closed),
      getURL: () => this.url,
      setIgnoreMenuShortcuts: (ignored) => (this.ignoresMenu = ignored),
      setAudioMuted: (muted) => (this.muted = muted),
      setWindowOpenHandler: (handler) => (this.openHandler = handler),
      reload: () => void this.loadURL(this.url),
      forcefullyCrashRenderer: () => setImmediate(() => this.crash('killed')),
    });
    constructor(options) {
      super();
      afterReady('BrowserWindow');
      this.options = options;
      this.zoom = options.webPreferences.zoomMode === 'isolated' ? { level: 0 } : originZoom;
      seen.windows.push(this);
    }
    async loadURL(url) {
      this.url = url;
      this.loads++;
      seen.emit('load', this);
    }
    getNormalBounds = () => ({ x: this.options.x ?? 0 });
    isMinimized = () => false;
    focus = () => (this.focused = true);
    removeMenu = () => (this.menuRemoved = true);
    setDocumentEdited = () => undefined;
    setRepresentedFilename = () => undefined;
    close() {
      if (!emitPreventable(this, 'close')) this.destroy();
    }
    destroy() {
      this.closed = true;
      this.emit('closed');
      seen.emit('closed', this);
    }
    crash = (reason) => this.webContents.emit('render-process-gone', {}, { reason, exitCode: 18 });
    /** What the preload's `call` does. */
    async call(method, request = null, senderFrame = { url: this.url, parent: null }) {
      const reply = await seen.handlers['sweepbench:call'](
        { sender: this.webContents, senderFrame },
        structuredClone({ id: 1, method, request }),
      );
      return structuredClone(reply);
    }
  };
}

/** A message box stays in `seen.messages` until a test presses one of its buttons, or its signal is aborted. */
function showMessageBox(seen, options, parent) {
  const { message, detail, buttons = ['OK'], cancelId = 0, signal } = options;
  return new Promise((resolve) => {
    const close = (response) => {
      seen.messages = seen.messages.filter((other) => other !== box);
      resolve({ response });
    };
    const press = (label) => {
      if (!buttons.includes(label)) throw new Error(`"${message}" has no button "${label}".`);
      close(buttons.indexOf(label));
    };
    const box = { text: `${message}\n${detail}`, parent, buttons, press, escape: () => close(cancelId) };
    seen.messages.push(box);
    signal?.addEventListener('abort', box.escape);
  });
}

export function fakeElectron({ displays = 1, firstInstance = true, ozonePlatform = '' } = {}) {
  const seen = Object.assign(new EventEmitter(), {
    windows: [],
    handlers: {},
    errors: [],
    messages: [],
    blockers: [],
    displays: Array.from({ length: displays }, (_, index) => fakeDisplay(index)),
    clipboard: '',
    exitCode: undefined,
    quit: false,
    menu: undefined,
    ready: false,
  });
  const beforeReady = (name, value) => {
    if (seen.ready) throw new Error(`${name} must be called before the app is ready.`);
    seen[name] = value;
  };
  const afterReady = (name) => {
    if (!seen.ready) throw new Error(`${name} cannot be used before the app is ready.`);
  };
  const electron = {
    app: Object.assign(new EventEmitter(), {
      commandLine: { getSwitchValue: (name) => (name === 'ozone-platform' ? ozonePlatform : '') },
      setPath: (_name, path) => beforeReady('userData', path),
      requestSingleInstanceLock: (data) => ((seen.handOver = data), (seen.holdsLock = firstInstance)),
      releaseSingleInstanceLock: () => void (seen.holdsLock = false),
      whenReady: () => new Promise((resolve) => setImmediate(() => resolve((seen.ready = true)))),
      quit: () => void (seen.quit = true),
      exit: (code) => {
        seen.exitCode ??= code;
        seen.emit('exit', code);
      },
    }),
    BrowserWindow: windowClass(seen, afterReady),
    clipboard: {
      writeText: async (text) => void (seen.clipboard = text),
      readText: async () => seen.clipboard,
    },
    dialog: {
      showErrorBox: (title, content) => seen.errors.push(`${title}: ${content}`),
      showMessageBox: (...parentAndOptions) =>
        showMessageBox(seen, parentAndOptions.at(-1), parentAndOptions.at(-2)),
      showOpenDialog: async () => ({ canceled: true, filePaths: [] }),
      showSaveDialog: async () => ({ canceled: false, filePath: '/nowhere/study' }),
    },
    ipcMain: { handle: (channel, handler) => (seen.handlers[channel] = handler) },
    Menu: { buildFromTemplate: (template) => template, setApplicationMenu: (menu) => (seen.menu = menu) },
    nativeTheme: { shouldUseDarkColors: false },
    powerMonitor: new EventEmitter(),
    powerSaveBlocker: {
      start: (type) => seen.blockers.push({ type, on: true }) - 1,
      stop: (id) => void (seen.blockers[id].on = false),
    },
    protocol: {
      registerSchemesAsPrivileged: (schemes) => beforeReady('schemes', schemes),
      handle: (_scheme, handler) => (afterReady('protocol.handle'), (seen.fetch = (url) => handler({ url }))),
    },
    screen: Object.assign(new EventEmitter(), {
      getPrimaryDisplay: () => seen.displays[0],
      getDisplayMatching: ({ x }) => seen.displays.find(({ bounds }) => bounds.x === x) ?? seen.displays[0],
      getAllDisplays: () => seen.displays,
    }),
    session: {
      defaultSession: {
        setPermissionRequestHandler: (handler) => (seen.permit = handler),
        setPermissionCheckHandler: () => undefined,
      },
    },
  };
  return { electron, seen };
}
