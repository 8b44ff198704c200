import type { Page } from '@playwright/test';

/** From the event that `trigger` causes to the frame after `selector` is there and nothing is busy. */
export async function timeInPage(
  page: Page,
  event: string,
  selector: string,
  trigger: () => Promise<unknown>,
) {
  const timing = await page.evaluateHandle(
    ([type, wanted]) => ({
      ms: new Promise<number>((resolve) => {
        const watch = ({ timeStamp }: Event) => {
          const poll = () => {
            if (document.querySelector('[aria-busy=true]') || !document.querySelector(wanted))
              requestAnimationFrame(poll);
            else setTimeout(() => resolve(performance.now() - timeStamp));
          };
          setTimeout(() => requestAnimationFrame(poll));
        };
        addEventListener(type, watch, { once: true, capture: true });
      }),
    }),
    [event, selector],
  );
  await trigger();
  return timing.evaluate(({ ms }) => ms);
}
