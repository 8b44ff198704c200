import type { ListenerView } from '../../shared/api/results';
import type { ListenerResponse, ResponseForm } from '../../shared/model/listener/responses';

/** What the component of each kind of response gets. */
export interface ResponseProps<Form extends ResponseForm> {
  form: Form;
  view: ListenerView;
  /** The interval whose light is on, counted from 1. It is 0 if none is on. */
  litInterval: number;
  /** The response in this trial, or null until the listener gives one. */
  given: ListenerResponse | null;
  canRespond: boolean;
  onrespond(response: ListenerResponse): void;
}

/** What a key or a gamepad's button does. Only an action that `repeats` goes on while the key is held. */
export interface KeyAction {
  act(): void;
  repeats?: boolean;
}

/** What each such component exports. */
export interface ResponseComponent {
  actionOf(key: string): KeyAction | undefined;
}
