import { expect, onTestFinished, test } from 'vitest';
import { explorePage } from '../../src/report/html/explore-page.js';
import { hasChromium, launchChromium, openPage } from '../report/browser.js';

const NAME = '<img src=x onerror=alert(1)>&amp;"';

const RESULTS = [
  [1, 800, 50, 0],
  [2, 400, 60, 4],
  [4, 500, 70, 25],
  [16, 200, 90, 2e9],
  [32, null],
].map(([WIDTH, cycles, energy, area]) => ({
  ...{ program: NAME, machine: NAME, params: { WIDTH }, options: '', cycles, energy, area, codeBytes: 100 },
  error: cycles ? undefined : NAME,
}));

test.runIf(hasChromium)(
  'the page draws speed-ups and fronts, offline, light and dark, with names as text',
  async () => {
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const { page, problems } = await openPage(browser, explorePage(RESULTS, NAME), { colorScheme: 'light' });
    expect([await page.title(), await page.textContent('h1'), await page.locator('img').count()]).toEqual([
      NAME,
      NAME,
      0,
    ]);

    const widths = await page.$$eval('body > .panel .track i', (bars) =>
      bars.map((bar) => bar.getBoundingClientRect().width),
    );
    expect(widths.map((width) => Number((width / widths[0]).toFixed(1)))).toEqual([1, 2, 1.6, 4]);
    const filled = await page.$$eval('svg', (charts) =>
      charts.map((chart) =>
        [...chart.querySelectorAll('circle')].map((dot) => Number(dot.getAttribute('fill') !== 'transparent')).join(''),
      ),
    );
    expect(filled).toEqual(['1101', '0001', '1101']);
    expect(await page.textContent('#failures ~ .scrolls')).toContain(`WIDTH=32${NAME}`);

    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.emulateMedia({ colorScheme: 'dark' });
    expect(await background()).not.toBe(light);
    expect(problems).toEqual([]);
  },
);
