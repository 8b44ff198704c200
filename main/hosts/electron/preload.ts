import { contextBridge, ipcRenderer } from 'electron';
import { IPC_CALL, IPC_EVENT, type Bridge } from '../../../shared/api/bridge';

const bridge: Bridge = {
  call: (call) => ipcRenderer.invoke(IPC_CALL, call),
  // The IPC event itself stays here, since it would hand the page ipcRenderer.
  listen: (listener) => void ipcRenderer.on(IPC_EVENT, (_event, message: unknown) => listener(message)),
};
contextBridge.exposeInMainWorld('sweepbench', bridge);
