import { untrack } from 'svelte';
import type { Method, Request, Response } from '../../shared/api/contract';
import { problemOf, type Problem } from '../../shared/util/refusal';
import { call } from '../api';

export interface LatestResponse<T> {
  /** The newest answer. It stays while the next is on its way. */
  readonly value: T | null;
  readonly problem: Problem | null;
  readonly pending: boolean;
}

class Answer<T> implements LatestResponse<T> {
  value: T | null = $state.raw(null);
  problem: Problem | null = $state.raw(null);
  pending: boolean = $state(false);
}

/**
 * Calls a method whenever what `request` reads has changed, and drops stale answers. `also` is read for
 * what the answer depends on besides. It must be made while a component starts.
 */
export function latestResponse<M extends Method>(
  method: M,
  request: () => Request<M> | undefined,
  also: () => unknown = () => undefined,
): LatestResponse<NonNullable<Response<M>>> {
  const state = new Answer<NonNullable<Response<M>>>();
  // Before the page is updated, so that the workstation works meanwhile.
  $effect.pre(() => {
    const wanted = request();
    also();
    let current = true;
    const settle = (value: Response<M> | null, problem: Problem | null): void => {
      if (current) [state.value, state.problem, state.pending] = [value ?? null, problem, false];
    };
    untrack(() => {
      if (wanted === undefined) return settle(null, null);
      state.pending = true;
      call(method, wanted).then(
        (value) => settle(value, null),
        (error: unknown) => settle(null, problemOf(error)),
      );
    });
    return () => (current = false);
  });
  return state;
}
