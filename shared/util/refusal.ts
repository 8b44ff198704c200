import { z } from 'zod';

/** A refusal as it crosses a process boundary. `stimulus` and `field` say where to show it. */
export const problemSchema = z.object({
  message: z.string(),
  stimulus: z.string().optional(),
  field: z.string().optional(),
  /** Set if changing the session to this sample rate is the remedy. */
  sampleRateHz: z.number().optional(),
  /** Set if limiting the stimulus to this band is a remedy. */
  bandHz: z.tuple([z.number(), z.number()]).optional(),
  /** The stimulus to limit, if the message names it and `stimulus` is therefore left out. */
  bandOf: z.string().optional(),
  /** Set for a question: the values that the option named by `field` can take. */
  choices: z.array(z.string()).optional(),
  /** Set if the same request is carried out once it has `confirmed: true`. The message gives the reasons to ask. */
  confirmation: z.object({ question: z.string(), button: z.string() }).optional(),
});
export type Problem = z.infer<typeof problemSchema>;

/**
 * An expected error, such as bad input. Its message names the cause and the remedy, and is shown with no
 * stack trace.
 */
export class Refusal extends Error {
  readonly problem: Problem;

  constructor(message: string, where: Omit<Problem, 'message'> = {}, options?: ErrorOptions) {
    super(message, options);
    this.name = 'Refusal';
    this.problem = { ...where, message };
  }
}

/** Returns the Refusal that the window shows as a question, with a line for each reason. `button` names what a yes does. */
export function needsConfirmation(question: string, reasons: readonly string[], button: string): Refusal {
  return new Refusal(reasons.join('\n'), { confirmation: { question, button } });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Returns any error in the form that can be sent to a window. */
export function problemOf(error: unknown): Problem {
  return error instanceof Refusal ? error.problem : { message: messageOf(error) };
}

/** Returns the message, after the name of the stimulus that it is about. */
export function describeProblem({ stimulus, message }: Problem): string {
  return stimulus === undefined ? message : `"${stimulus}": ${message}`;
}

/** Runs `work`. If that throws a Refusal that names no stimulus yet, adds this stimulus’s name to it. */
export function withStimulusContext<T>(stimulus: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw addStimulusContext(stimulus, error);
  }
}

/** Returns the error. If it is a Refusal that names no stimulus yet, adds this stimulus’s name to it. */
export function addStimulusContext(stimulus: string, error: unknown): unknown {
  if (error instanceof Refusal) error.problem.stimulus ??= stimulus;
  return error;
}

/** Returns what `make` gives, or null if it throws a Refusal. */
export function nullIfRefused<T>(make: () => T): T | null {
  try {
    return make();
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}

/** Returns the problem of a Refusal, with the stimulus that it is about. Throws any other error again. */
export function problemIn(name: string, error: unknown): Problem {
  if (error instanceof Refusal) return (addStimulusContext(name, error) as Refusal).problem;
  throw error;
}
