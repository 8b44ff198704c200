// Puts a script's question to the listener.
import type { ListenerView } from '../../../shared/api/results';
import { withKeys } from '../../../shared/model/listener/listener-input';
import { choiceOf, type ChoiceForm } from '../../../shared/model/listener/responses';
import type { Question } from '../../../shared/model/script';
import { monotonicMs } from '../../audio/monotonic-clock';
import { RunControl } from '../run/run-control';
import type { AnsweredQuestion } from './script-log';

/** The listener's view between two questions. */
export const WAITING: Partial<ListenerView> = {
  phase: 'waiting',
  form: choiceOf([]),
  buttons: [],
  choosesInterval: false,
};

/** Returns a question's buttons. A single one also answers to Space. */
function formOfQuestion({ buttons }: Question): ChoiceForm {
  return withKeys(choiceOf(buttons), { keys: buttons.length === 1 ? { 1: 'Space' } : {} });
}

/**
 * Takes an answer from `fromMs` on, by `monotonicMs`, and times it from then. Returns null if the run is paused or ended
 * first, or `signal` is aborted. `getLights` gives the lights of a sound that is playing.
 */
export async function askListener(
  control: RunControl,
  question: Question,
  fromMs: number,
  signal: AbortSignal,
  getLights: () => ListenerView['lights'] = () => [],
): Promise<AnsweredQuestion | null> {
  // The card is told of a sound before that leaves it.
  if (fromMs > monotonicMs()) await control.wait(Math.ceil(fromMs - monotonicMs()));
  if (signal.aborted) return null;
  const { text, timeoutMs } = question;
  const waiting = new AbortController();
  signal.addEventListener('abort', () => waiting.abort());
  const timer =
    timeoutMs === null
      ? undefined
      : setTimeout(() => waiting.abort(), Math.ceil(fromMs + timeoutMs - monotonicMs()));
  const form = formOfQuestion(question);
  const view = {
    phase: 'answer',
    text: text || ' ',
    form,
    buttons: form.buttons,
    choosesInterval: false,
    lights: getLights(),
  } as const;
  const press = await control.ask(view, waiting.signal);
  clearTimeout(timer);
  const hasTimedOut = waiting.signal.aborted && !signal.aborted;
  if (!press && !hasTimedOut) return null;
  control.show(WAITING);
  const responseMs = press && Math.max(0, Math.round((press.atMs - fromMs) * 10) / 10);
  // A timer can be late.
  const isInTime = responseMs !== null && responseMs <= (timeoutMs ?? Infinity);
  return {
    ...question,
    response: isInTime ? Number(press?.response) : null,
    responseMs: isInTime ? responseMs : null,
  };
}
