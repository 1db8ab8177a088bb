/** The loop, schedule and pipeline pages, in a real browser. */
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { analysePipeline } from '../../src/hazards/pipeline/analysis.js';
import { readGrid } from '../../src/hazards/pipeline/grid.js';
import { graphPage } from '../../src/report/html/graph-page.js';
import { loopsPage } from '../../src/report/html/loops-page.js';
import { pipelinePage } from '../../src/report/html/pipeline-page.js';
import { readGraphProblem } from '../../src/schedule/modulo/graphml.js';
import { moduloSchedule } from '../../src/schedule/modulo/schedule.js';
import { GRAPH, RESOURCES } from '../schedule/modulo/sample-graph.js';
import { hasChromium, launchChromium, openPage } from './browser.js';
import { explained, FILTER, LARGE } from './loops.js';

const MARKUP = `</script><img src=x onerror="alert(1)">&amp;\\N'`;

describe.skipIf(!hasChromium)('in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function inPage(content, work) {
    const { page, problems } = await openPage(browser, await content);
    await work(page, (selector) => page.locator(`${selector} >> visible=true`).allTextContents());
    expect(problems).toEqual([]);
    await page.close();
  }

  const overflows = (page) => page.evaluate(() => document.documentElement.scrollWidth > innerWidth);

  test('pointing at an operation lights it everywhere, and a click keeps it lit', () =>
    inPage(loopsPage(explained(FILTER), ['loops.c']), async (page, texts) => {
      const fma = page.locator('#loop1 .chip', { hasText: 'fma' });
      await fma.hover();
      expect(await texts('.source .lit')).toEqual(['4    state = decay * state + x[i];']);
      for (const view of ['.assembly .lit', '.node.lit.critical', '.life.lit', '.recurrence .lit', '#status']) {
        expect(await texts(view), view).toEqual([expect.stringContaining('fma.d')]);
      }
      const iterations = await page.locator('#loop1 .overlap .band').count();
      expect(await page.locator('.overlap .lit').count()).toBe(iterations);
      expect(await texts('.edge.critical')).toEqual(['4, +1']);

      const storeLine = page.locator('.source [data-line]', { hasText: 'y[i] = state' });
      await fma.click();
      await storeLine.hover();
      expect(await texts('.chip.lit')).toEqual([expect.stringContaining('fma.d')]);
      await page.keyboard.press('Escape');
      await page.mouse.move(0, 0);
      await storeLine.hover();
      expect(await texts('.assembly .lit')).toEqual([expect.stringContaining('stfd')]);
    }));

  test('each loop is shown with its own function, in light and dark', () =>
    inPage(loopsPage(explained(FILTER), ['loops.c']), async (page, texts) => {
      expect(await texts('h2')).toEqual(['filter loops.c:3']);
      await page.locator('nav a', { hasText: 'loops.c:9' }).click();
      await page.waitForSelector('#loop2 .code');
      expect(await texts('.limit')).toEqual(['Because it contains another loop.']);
      expect(await texts('.assembly')).toEqual([expect.stringContaining('clear:')]);
      const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      const light = await background();
      await page.emulateMedia({ colorScheme: 'dark' });
      expect(await background()).not.toBe(light);
    }));

  test('a loop of 200 operations has each in every view, and fits a wide and a narrow window', () => {
    const result = explained(LARGE);
    const [{ operations }] = result.loops;
    expect(operations).toBeGreaterThan(200);
    return inPage(loopsPage(result, ['loops.c']), async (page) => {
      for (const view of ['.chip', '.node', '.assembly [data-op]']) {
        expect(await page.locator(view).count(), view).toBe(operations);
      }
      await page.locator('.chip').last().hover();
      const [line, pane] = await Promise.all(
        ['.assembly .lit', '.assembly'].map((one) => page.locator(one).boundingBox()),
      );
      expect(line.y).toBeGreaterThanOrEqual(pane.y);
      expect(line.y).toBeLessThan(pane.y + pane.height);
      expect(await overflows(page)).toBe(false);
      await page.setViewportSize({ width: 420, height: 800 });
      expect(await overflows(page)).toBe(false);
    });
  });

  test('source text and the names of files and machines stay text', () => {
    const file = '<b onclick="x">&amp;.c';
    const result = explained(FILTER.replace('= state;', `= state; // ${MARKUP}`), {}, file);
    return inPage(loopsPage({ ...result, machine: MARKUP }, [file]), async (page, texts) => {
      expect(await page.title()).toBe(`Loops of ${file}`);
      expect(await texts('h1 span')).toEqual([`3 loops, 2 pipelined, on ${MARKUP}`]);
      await page.locator('#loop1 .chip', { hasText: 'stfd' }).hover();
      expect(await texts('.source .lit')).toEqual([`5    y[i] = state; // ${MARKUP}`]);
      expect(await texts('#status')).toEqual([expect.stringContaining(`${file}:5`)]);
      expect(await page.locator('img, [onclick]').count()).toBe(0);
    });
  });

  test("a graph's schedule has its recurrence marked, and its names stay text", () => {
    const name = '"];<i>&amp;\\N';
    const graph = GRAPH.replaceAll('"2"', '"&quot;];&lt;i>&amp;amp;\\N"');
    const problem = readGraphProblem({ file: 'g', text: graph }, { file: 'r', text: RESOURCES });
    const result = { ...moduloSchedule(problem, { scheduler: 'ims', maxIi: 20 }), problem };
    return inPage(graphPage(result, 'g.graphml'), async (page, texts) => {
      expect(await texts('.node.critical')).toEqual(['1', name, '3']);
      expect((await texts('.edge.critical')).sort()).toEqual(['2', '2, +2', '4']);
      expect(await texts('.bounds small')).toEqual(['2 uses of 1 unit: memory', '8 cycles over 2 iterations']);
      await page.locator('.node').nth(1).hover();
      expect(await texts('.chip.lit')).toEqual([expect.stringContaining(name)]);
    });
  });

  test("a pipeline's state diagrams are those worked out by hand", () => {
    // Latencies 2 and 4 are forbidden. From 1010, a shift by 1 gives 1111 and a shift by 3 gives 1011.
    const pipeline = readGrid({ file: 't', text: 'x . x . x .\n. x . . . x\n. . . x . .\n' });
    return inPage(pipelinePage(analysePipeline(pipeline, { ii: 9 }), 't'), async (_, texts) => {
      expect(await texts('[aria-label="State diagram"] .node')).toEqual(['1010', '1111', '1011']);
      expect((await texts('[aria-label="State diagram"] .edge')).sort()).toEqual(['1', '3', '3', '5+', '5+', '5+']);
      expect((await texts('[aria-label="State diagram"] .critical')).sort()).toEqual(['1', '5+']);
      expect((await texts('[aria-label="MS-state diagram"] .node'))[0]).toBe('{1,3,6,8}');
    });
  });
});
