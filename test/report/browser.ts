/** Opens reports in Chromium, from memory, and fails on anything that they try to fetch. */
import { execaSync } from 'execa';
import { chromium } from 'playwright-core';

const executablePath = execaSync('sh', ['-c', 'command -v chromium'], { reject: false }).stdout;

/** Under CI a missing browser fails its tests. */
export const hasChromium = executablePath !== '' || Boolean(process.env.CI);

export function launchChromium() {
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

/** `problems` collects script errors, refusals by the page's policy, dialogs and requests. */
export async function openPage(browser, content, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 1000 }, offline: true, ...options });
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => problems.push(`request for ${request.url()}`));
  page.on('dialog', (dialog) => problems.push(`dialog ${dialog.message()}`) && dialog.dismiss());
  await page.setContent(content);
  return { page, problems };
}
