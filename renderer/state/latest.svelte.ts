import { untrack } from 'svelte';
import type { Method, Request, Response } from '../../shared/api/contract';
import { problemOf, type Problem } from '../../shared/util/refusal';
import { call } from '../api';

export interface LatestResponse<T> {
  /** The newest response. It is kept while the next one is pending, and is null after an error. */
  readonly value: T | null;
  readonly problem: Problem | null;
  readonly pending: boolean;
}

class ResponseState<T> implements LatestResponse<T> {
  value: T | null = $state.raw(null);
  problem: Problem | null = $state.raw(null);
  pending: boolean = $state(false);
}

/**
 * Calls an API method again whenever state that `request` reads has changed, and ignores outdated responses.
 * If `request` returns undefined, there is no call and the value is null. `dependencies` reads any other state
 * that the response depends on. Must be called while a component initialises.
 */
export function latestResponse<M extends Method>(
  method: M,
  request: () => Request<M> | undefined,
  dependencies: () => unknown = () => undefined,
): LatestResponse<NonNullable<Response<M>>> {
  const state = new ResponseState<NonNullable<Response<M>>>();
  // This runs before the page is updated, so that the workstation can work at the same time.
  $effect.pre(() => {
    const nextRequest = request();
    dependencies();
    let isCurrent = true;
    const setResult = (value: Response<M> | null, problem: Problem | null): void => {
      if (!isCurrent) return;
      state.value = value ?? null;
      state.problem = problem;
      state.pending = false;
    };
    untrack(() => {
      if (nextRequest === undefined) return setResult(null, null);
      state.pending = true;
      call(method, nextRequest).then(
        (value) => setResult(value, null),
        (error: unknown) => setResult(null, problemOf(error)),
      );
    });
    return () => (isCurrent = false);
  });
  return state;
}
