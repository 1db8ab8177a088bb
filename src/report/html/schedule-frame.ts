/** The frame around the loop, schedule and pipeline pages. */
import { type Content, html, htmlPage } from './page.js';
import { SCHEDULE_SCRIPT } from './schedule-script.js';
import { SCHEDULE_STYLE } from './schedule-style.js';

export function schedulePage(title: string, subtitle: string, content: Content): string {
  const body = html`<h1>${title} <span class="faint">${subtitle}</span></h1>\n${content}<output id="status" hidden></output>`;
  return htmlPage({ title, body, style: SCHEDULE_STYLE, script: SCHEDULE_SCRIPT });
}
