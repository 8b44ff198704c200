import type { Page } from '@playwright/test';

/** From the event that `trigger` causes to the frame after `selector` is there and, unless that is turned off, nothing is busy. */
export async function timeInPage(
  page: Page,
  event: string,
  selector: string,
  trigger: () => Promise<unknown>,
  waitsUntilIdle = true,
) {
  const timing = await page.evaluateHandle(
    ([type, wanted, waits]) => ({
      ms: new Promise<number>((resolve) => {
        const watch = ({ timeStamp }: Event) => {
          const poll = () => {
            if ((waits && document.querySelector('[aria-busy=true]')) || !document.querySelector(wanted))
              requestAnimationFrame(poll);
            else setTimeout(() => resolve(performance.now() - timeStamp));
          };
          setTimeout(() => requestAnimationFrame(poll));
        };
        addEventListener(type, watch, { once: true, capture: true });
      }),
    }),
    [event, selector, waitsUntilIdle] as const,
  );
  await trigger();
  return timing.evaluate(({ ms }) => ms);
}
