import type { MarkedToken, Token } from "marked";
import { requireOptional } from "#framework/errors";
import { type Content, type Html, html } from "#framework/view";
import { markdownTokens } from "./markdown-tokens.ts";

/** The most markup that a text may become. Escaping alone can make it six times as long. */
const maxMarkupLength = (source: string): number => 10_000 + 10 * source.length;

/**
 * What a user wrote in Markdown. Every piece goes through `html`, so nothing in it can add markup. A text that would
 * be slow to parse, or that would become far longer than it is, is shown plain.
 */
export function markdownToHtml(source: string): Html {
  const [tokens, maxLength] = [markdownTokens(source), maxMarkupLength(source)];
  // One definition can give its address to thousands of links, so they are measured before they are written.
  const markup = tokens && addressesLength(tokens) <= maxLength && html`<div class="markdown">${all(tokens)}</div>`;
  return markup && String(markup).length <= maxLength ? markup : html`${source}`;
}

function addressesLength(tokens: Token[]): number {
  let length = 0;
  requireOptional<typeof import("marked")>("marked").walkTokens(tokens, (token) => {
    if ("href" in token) length += token.href.length;
  });
  return length;
}

// With no extension, the lexer gives only its own kinds.
const all = (tokens: readonly Token[] = []): Content => tokens.map((token) => one(token as MarkedToken));

function one(token: MarkedToken): Content {
  switch (token.type) {
    case "space":
    case "def":
      return "";
    case "paragraph":
      return html`<p>${all(token.tokens)}</p>`;
    // The page has its own headings above these.
    case "heading":
      return token.depth === 1
        ? html`<h2>${all(token.tokens)}</h2>`
        : html`<p><strong>${all(token.tokens)}</strong></p>`;
    case "text":
      return token.tokens ? all(token.tokens) : token.text;
    case "escape":
      return token.text;
    case "strong":
      return html`<strong>${all(token.tokens)}</strong>`;
    case "em":
      return html`<em>${all(token.tokens)}</em>`;
    case "del":
      return html`<del>${all(token.tokens)}</del>`;
    case "codespan":
      return html`<code>${token.text}</code>`;
    case "code":
      return html`<pre><code>${token.text}</code></pre>`;
    case "blockquote":
      return html`<blockquote>${all(token.tokens)}</blockquote>`;
    case "br":
      return html`<br>`;
    case "hr":
      return html`<hr>`;
    case "list": {
      const items = token.items.map((item) => html`<li>${all(item.tokens)}</li>`);
      return token.ordered ? html`<ol start="${token.start}">${items}</ol>` : html`<ul>${items}</ul>`;
    }
    case "table":
      return html`<table><tr>${token.header.map(({ tokens }) => html`<th>${all(tokens)}</th>`)}</tr>${token.rows.map((row) => html`<tr>${row.map(({ tokens }) => html`<td>${all(tokens)}</td>`)}</tr>`)}</table>`;
    case "link":
    case "image": {
      const text = token.text ? all(token.tokens) : token.href;
      return /^(https?:\/\/|mailto:)/i.test(token.href)
        ? html`<a href="${token.href}" rel="noopener noreferrer nofollow">${text}</a>`
        : text;
    }
    default:
      return token.raw;
  }
}
